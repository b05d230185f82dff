-- Grain: one row per night: annotated_nights, and the indices of its pulse channel, which are NULL without one.
-- They are those of the pulse in cleaned_nights.
select
    *,
    recorded_pulse_indices(
        pulse,
        if(has_waveform_as_pulse, null, pulse_rate_hz),
        oximeter_status,
        oximeter_status_rate_hz,
        getvariable('oximetry.worst_status'),
        respiratory_events,
        getvariable('pulse.rise_bpm'),
        getvariable('pulse.longest_rise_s'),
        getvariable('oximetry.longest_bridge_s')
    ) as pulse_indices
from annotated_nights
