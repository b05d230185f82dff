-- Grain: one row per night: its indices by stage, position and kind of event, from the events that touch sleep.
-- They follow the night's hypopnea_rule. An index for a stage or position needs ahi.least_state_min of it.
{% set states = {
    'rem': "counted_stage = 'R'",
    'nrem': "counted_stage <> 'R'",
    'supine': "position = 'supine'",
    'non_supine': "position <> 'supine'",
} %}
{% set subtypes = [
    ('is_rem_related', 'ahi_rem', 'ahi_nrem', var('ahi.rem_related_nrem_under')),
    ('is_positional', 'ahi_supine', 'ahi_non_supine', var('ahi.positional_non_supine_under')),
] %}
{% set least_min = 'greatest(' ~ var('ahi.least_state_min') ~ ', 1e-6)' %}

with ruled as (
    select
        events.recording_id,
        events.event_type,
        events.counted_stage,
        events.position,
        events.area_pre_event,
        case counted.hypopnea_rule
            when '3pct_or_arousal' then events.meets_3pct_or_arousal
            when '3pct' then events.meets_3pct
            when '4pct' then events.meets_4pct
            else true
        end as is_counted
    from {{ ref('respiratory_events') }} as events
    inner join {{ ref('int_events_counted') }} as counted on events.recording_id = counted.recording_id
    where events.counted_stage is not null
),

counts as (
    select
        recording_id,
        {% for state, condition in states.items() %}
            count(*) filter (is_counted and {{ condition }}) as in_{{ state }},
        {% endfor %}
        count(*) filter (event_type like '%apnea') as apneas,
        count(*) filter (is_counted and event_type like '%hypopnea') as hypopneas,
        count(*) filter (is_counted and event_type not like 'central%') as obstructive,
        sum(area_pre_event) filter ({{ states.rem }}) as area_rem,
        sum(area_pre_event) filter ({{ states.nrem }}) as area_nrem
    from ruled
    group by recording_id
),

-- The hours behind each index. They are NULL where it is unknown, which then cannot read as 0.
hours as (
    select
        nights.recording_id,
        counted.has_untyped_apneas,
        coalesce(scored.arousal_count > 0, false) as has_arousals,
        scored.sleep_arousal_count,
        scored.sleep_rera_count,
        -- A night without a RERA has none only if its laboratory scores them.
        bool_or(scored.rera_count > 0) over (partition by nights.cohort) as has_rera_scoring,
        if(counted.ahi_scored is null, null, sleep.sleep_hours) as scored_hours,
        if(counted.hypopnea_rule is null, null, sleep.sleep_hours) as ruled_hours,
        {% for state in states %}
            if(ruled_hours > 0 and sleep.{{ state }}_min >= {{ least_min }}, sleep.{{ state }}_min, null)
            / 60 as {{ state }}_hours,
        {% endfor %}
        {% for state in ['rem', 'nrem'] %}
            case
                when round(60 * oximetry.valid_spo2_{{ state }}_hours, 6) < {{ least_min }} then null
                when burden.hb_pre_event is not null then oximetry.valid_spo2_{{ state }}_hours
            end as spo2_{{ state }}_hours,
        {% endfor %}
        nullif(sleep.sleep_hours, 0) as asleep_hours
    from {{ ref('stg_features__nights') }} as nights
    left join {{ ref('int_events_counted') }} as counted on nights.recording_id = counted.recording_id
    left join {{ source('features', 'sleep') }} as sleep on nights.recording_id = sleep.recording_id
    left join {{ source('features', 'scored_events') }} as scored on nights.recording_id = scored.recording_id
    left join {{ source('features', 'oximetry') }} as oximetry on nights.recording_id = oximetry.recording_id
    left join {{ source('features', 'burden') }} as burden on nights.recording_id = burden.recording_id
),

indices as (
    select
        hours.recording_id,
        {% for state in states %}
            coalesce(counts.in_{{ state }}, 0) / hours.{{ state }}_hours as ahi_{{ state }},
        {% endfor %}
        coalesce(counts.area_rem, 0) / hours.spo2_rem_hours as hb_pre_event_rem,
        coalesce(counts.area_nrem, 0) / hours.spo2_nrem_hours as hb_pre_event_nrem,
        coalesce(counts.apneas, 0) / hours.scored_hours as apnea_index,
        coalesce(counts.hypopneas, 0) / hours.ruled_hours as hypopnea_index,
        if(hours.has_untyped_apneas, null, coalesce(counts.obstructive, 0)) / hours.ruled_hours as obstructive_ahi,
        if(hours.has_rera_scoring, coalesce(hours.sleep_rera_count, 0), null) / hours.ruled_hours as rera_index,
        if(hours.has_arousals, hours.sleep_arousal_count, null) / hours.asleep_hours as arousal_index
    from hours
    left join counts on hours.recording_id = counts.recording_id
)

select
    *,
    {% for name, worse, better, limit in subtypes %}
        -- Rounded, so that a value on a boundary is not a hair to one side of it.
        if(
            {{ worse }} + {{ better }} is null,
            null,
            round(apnea_index + hypopnea_index, 9) >= {{ var('ahi.subtype_least_ahi') }}
            and round({{ worse }} - {{ var('ahi.subtype_ratio') }} * {{ better }}, 9) >= 0
            and round({{ better }}, 9) < {{ limit }}
        ) as {{ name }},
    {% endfor %}
    apnea_index + hypopnea_index + rera_index as rdi,
    100 * hypopnea_index / nullif(apnea_index + hypopnea_index, 0) as hypopnea_pct
from indices
