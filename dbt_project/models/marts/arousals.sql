-- Grain: one row per scored arousal.
with scored as (
    select
        recording_id,
        unnest(events, recursive := true),
        unnest(sleep_stages) as sleep_stage,
        unnest(counted_stages) as counted_stage,
        unnest(positions) as position
    from {{ source('features', 'scored_events') }}
)

select
    recording_id,
    event_number,
    onset_s,
    duration_s,
    source_label,
    sleep_stage,
    counted_stage,
    position
from scored
where event_type = 'arousal'
order by recording_id, event_number
