-- Grain: one row per night with a scored apnea, hypopnea, RERA or arousal: each of them in its stage and position.
-- An event is counted at the first moment of sleep that it touches, or under ahi.event_anchor = "end" the last.
-- counted_stage is the stage then, and NULL if it touches no sleep.
-- A list whose name starts with `its_` has an element for each of kept_events. It is used only in a later step:
-- within its own, DuckDB would make it again for every element.
with scored as (
    select
        recording_id,
        understood_stages as stage_runs,
        [run for run in understood_stages if run.stage not in ('W', 'unscored')] as sleep_runs,
        position_runs,
        [listed.onset_s for listed in numbered_events if listed.event_type = 'arousal'] as arousals_s,
        respiratory_events
        || [listed for listed in numbered_events if listed.event_type in ('arousal', 'rera')] as kept_events,
        [listed.onset_s for listed in kept_events] as its_onset_s,
        [listed.onset_s + listed.duration_s for listed in kept_events] as its_end_s
    from annotated_nights
    where len(kept_events) > 0
),

staged as (
    select
        *,
        [
            if(
                its_onset_s[i] < run.onset_s + run.duration_s
                and (run.onset_s < its_end_s[i] or run.onset_s <= its_onset_s[i]),
                run,
                null
            )
            for run, i in [
                sleep_runs[place]
                for place in if(
                    getvariable('ahi.event_anchor') = 'end',
                    asof_places(its_end_s, '>', [run.onset_s for run in sleep_runs]),
                    asof_places(its_onset_s, '<', [run.onset_s + run.duration_s for run in sleep_runs])
                )
            ]
        ] as its_sleep
    from scored
),

counted as (
    select
        *,
        if(
            getvariable('ahi.event_anchor') = 'end',
            [least(end_s, its_sleep[i].onset_s + its_sleep[i].duration_s) - 1e-6 for end_s, i in its_end_s],
            [greatest(onset_s, its_sleep[i].onset_s) for onset_s, i in its_onset_s]
        ) as its_counted_s
    from staged
),

placed as (
    select
        recording_id,
        kept_events,
        [run.stage for run in its_sleep] as its_counted_stage,
        [
            if(its_onset_s[i] < run.onset_s + run.duration_s, nullif(run.stage, 'unscored'), null)
            for run, i in [
                stage_runs[place] for place in asof_places(its_onset_s, '>=', [run.onset_s for run in stage_runs])
            ]
        ] as its_stage,
        [
            if(its_counted_s[i] < run.onset_s + run.duration_s, run."position", null)
            for run, i in [
                position_runs[place]
                for place in asof_places(its_counted_s, '>=', [run.onset_s for run in position_runs])
            ]
        ] as its_position,
        [arousals_s[place] for place in asof_places(its_onset_s, '<=', arousals_s)] as its_next_arousal_s
    from counted
),

described as (
    select
        recording_id,
        [
            struct_insert(
                listed, sleep_stage := its_stage[i], counted_stage := its_counted_stage[i],
                "position" := its_position[i], next_arousal_s := its_next_arousal_s[i]
            )
            for listed, i in kept_events
        ] as events
    from placed
)

select
    recording_id,
    [listed for listed in events if listed.event_type not in ('arousal', 'rera')] as respiratory_events,
    [listed for listed in events if listed.event_type = 'arousal'] as arousals,
    list_count([listed.counted_stage for listed in events if listed.event_type = 'arousal']) as sleep_arousal_count,
    list_count([listed.onset_s for listed in events if listed.event_type = 'rera']) as rera_count,
    list_count([listed.counted_stage for listed in events if listed.event_type = 'rera']) as sleep_rera_count
from described
