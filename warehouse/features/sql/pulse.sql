-- Grain: one row per night with a pulse channel. The feature `heart` has the same from beats.
-- event_numbers holds the key of each event's response.
select
    recording_id,
    list_transform(respiratory_events, lambda scored: scored.event_number) as event_numbers,
    pulse_indices
from night_pulses
where pulse_rate_hz is not null
