-- Grain: one row per night that has a breathing signal: the breaths of its best channel, as a list.
-- The best is the first of airflow, thermistor, thorax, abdomen and respiration whose breaths cover 90 % as much time
-- as those of any other.
with detected as (
    select
        recording_id,
        cohort,
        duration_s,
        [
            {
                'signal': 'airflow',
                'unit': airflow_unit,
                'breaths': find_measured_breaths([value * airflow_gain for value in airflow], airflow_rate_hz)
            },
            {
                'signal': 'thermistor',
                'unit': thermistor_unit,
                'breaths': find_measured_breaths([value * thermistor_gain for value in thermistor], thermistor_rate_hz)
            },
            {
                'signal': 'thorax',
                'unit': thorax_unit,
                'breaths': find_measured_breaths([value * thorax_gain for value in thorax], thorax_rate_hz)
            },
            {
                'signal': 'abdomen',
                'unit': abdomen_unit,
                'breaths': find_measured_breaths([value * abdomen_gain for value in abdomen], abdomen_rate_hz)
            },
            {
                'signal': 'respiration',
                'unit': respiration_unit,
                'breaths': find_measured_breaths([value * respiration_gain for value in respiration], respiration_rate_hz)
            }
        ] as channels,
        [airflow_rate_hz, thermistor_rate_hz, thorax_rate_hz, abdomen_rate_hz, respiration_rate_hz] as rates_hz
    from nights
    where coalesce(airflow_rate_hz, thermistor_rate_hz, thorax_rate_hz, abdomen_rate_hz, respiration_rate_hz) is not null
),

timed as (
    select
        *,
        list_transform(
            channels,
            lambda channel, place: if(
                rates_hz[place] is null, null, coalesce(list_sum([breath.duration_s for breath in channel.breaths]), 0)
            )
        ) as covered_s
    from detected
),

chosen as (
    select
        *,
        list_position([seconds >= 0.9 * list_max(covered_s) for seconds in covered_s], true) as best
    from timed
)

select
    recording_id,
    cohort,
    duration_s,
    channels[best].signal as signal,
    channels[best].unit as unit,
    coalesce(channels[best].breaths, []) as found_breaths
from chosen
