//! Gives each layer time to set, by slowing it down and with the fan.

use crate::settings::FilamentSettings;

/// Slows the fastest paths first, until the layer takes long enough or none can go slower. Returns the layer's time
/// before that, which is what decides the fan.
pub fn slow_down(
    speeds: &mut [f64],
    lengths: &[f64],
    travel_seconds: f64,
    settings: &FilamentSettings,
) -> f64 {
    let seconds = |cap: f64| {
        travel_seconds
            + lengths
                .iter()
                .zip(&*speeds)
                .map(|(length, speed)| length / speed.min(cap))
                .sum::<f64>()
    };
    let unslowed = seconds(f64::INFINITY);
    if settings.cooling && unslowed < settings.slowdown_below_layer_time {
        let (mut slow, mut fast) = (
            settings.min_print_speed,
            speeds.iter().copied().fold(0.0, f64::max),
        );
        // To within a feed rate's last digit.
        while fast - slow > 1.0 / 60.0 {
            let middle = slow.midpoint(fast);
            *(if seconds(middle) < settings.slowdown_below_layer_time {
                &mut fast
            } else {
                &mut slow
            }) = middle;
        }
        speeds.iter_mut().for_each(|speed| *speed = speed.min(slow));
    }
    unslowed
}

/// A layer's fan speeds, from 0 to 255.
#[derive(Clone, Copy)]
pub struct Fan {
    pub usual: u8,
    pub bridges: u8,
}

impl Fan {
    /// For the layer with the given index from 0, which takes `seconds`.
    pub fn for_layer(index: usize, seconds: f64, settings: &FilamentSettings) -> Self {
        let (least, most) = (
            f64::from(settings.min_fan_speed),
            f64::from(settings.max_fan_speed),
        );
        let (quick, slow) = (
            settings.slowdown_below_layer_time,
            settings.fan_below_layer_time,
        );
        let percent = match seconds {
            _ if settings.cooling && seconds <= quick => most,
            _ if settings.cooling && seconds < slow => {
                most + (least - most) * (seconds - quick) / (slow - quick)
            }
            _ if settings.fan_always_on => least,
            _ => 0.0,
        };
        let (off, full) = (
            f64::from(settings.disable_fan_first_layers),
            f64::from(settings.full_fan_speed_layer),
        );
        let ramp = ((index as f64 + 1.0 - off) / (full - off).max(1.0)).clamp(0.0, 1.0);
        let byte = |percent: f64| (percent / 100.0 * ramp * 255.0).round() as u8;
        Self {
            usual: byte(percent),
            bridges: byte(percent.max(settings.bridge_fan_speed.into())),
        }
    }
}
