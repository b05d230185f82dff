-- Grain: one row per night: its apneas, hypopneas, arousals and RERAs. The other lists have an element for each.
-- An event is counted at the first moment of sleep that it touches, or under ahi.event_anchor = "end" the last.
-- counted_stages holds the stage then, and NULL if it touches no sleep.
with scored as (
    select
        recording_id,
        understood_stages as stage_runs,
        [run for run in understood_stages if run.stage not in ('W', 'unscored')] as sleep_runs,
        position_runs,
        [listed.onset_s for listed in numbered_events if listed.event_type = 'arousal'] as arousals_s,
        respiratory_events
        || [listed for listed in numbered_events if listed.event_type in ('arousal', 'rera')] as events
    from annotated_nights
),

-- The names are listed here: in the step that looks them up, DuckDB would list them again for every event.
placed as (
    select
        recording_id,
        events,
        len(arousals_s) as arousal_count,
        [listed.event_type for listed in events] as types,
        [nullif(run.stage, 'unscored') for run in stage_runs] as stage_names,
        [run.stage for run in sleep_runs] as sleep_names,
        [run."position" for run in position_runs] as position_names,
        place_events(
            events, stage_runs, sleep_runs, position_runs, arousals_s, getvariable('ahi.event_anchor')
        ) as places
    from scored
)

select
    recording_id,
    events,
    [stage_names[place] for place in places.stage_places] as sleep_stages,
    [sleep_names[place] for place in places.sleep_places] as counted_stages,
    [position_names[place] for place in places.position_places] as positions,
    places.next_arousals_s,
    arousal_count,
    list_count([place for place, i in places.sleep_places if types[i] = 'arousal']) as sleep_arousal_count,
    len([kind for kind in types if kind = 'rera']) as rera_count,
    list_count([place for place, i in places.sleep_places if types[i] = 'rera']) as sleep_rera_count
from placed
