-- Grain: one row per scored apnea or hypopnea, beside what SpO2 and the pulse did.
with events as (
    select
        recording_id,
        arousal_count > 0 as has_scored_arousals,
        unnest(events, recursive := true),
        unnest(sleep_stages) as sleep_stage,
        unnest(counted_stages) as counted_stage,
        unnest(positions) as position,
        unnest(next_arousals_s) as next_arousal_s
    from {{ source('features', 'scored_events') }}
),

spo2 as (
    select
        recording_id,
        unnest(event_numbers) as event_number,
        unnest(event_responses, recursive := true)
    from {{ source('features', 'burden') }}
),

pulse as (
    select
        recording_id,
        unnest(event_numbers) as event_number,
        unnest(event_responses_bpm) as heart_rate_response_bpm
    from {{ ref('stg_features__pulses') }}
)

select
    events.recording_id,
    events.event_number,
    events.onset_s,
    events.duration_s,
    events.event_type,
    events.source_label,
    events.sleep_stage,
    events.counted_stage,
    events.position,
    events.desaturation_pct as scored_drop_pct,
    events.has_arousal as has_scored_arousal,
    events.has_scored_arousals as night_has_arousals,
    events.next_arousal_s,
    spo2.drop_pct as signal_drop_pct,
    spo2.area_pre_event,
    spo2.area_record,
    spo2.area_fixed,
    pulse.heart_rate_response_bpm
from events
left join spo2 on events.recording_id = spo2.recording_id and events.event_number = spo2.event_number
left join pulse on events.recording_id = pulse.recording_id and events.event_number = pulse.event_number
where events.event_type not in ('arousal', 'rera')
