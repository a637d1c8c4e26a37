//! The command line's flags for [`Settings`]. Each is optional, so that several sources can be laid over one another.

use zenwet_core::satellite::{Satellite, System};

use super::{Ambiguities, Effect, Estimator, Mapping, Preset, Settings, ZwdNoise};

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Estimation", about = None, long_about = None)]
pub(crate) struct SettingsArguments {
    /// A named group of settings, which other flags override
    #[arg(long, value_name = "NAME", ignore_case = true)]
    pub preset: Option<Preset>,
    /// Systems to use: G GPS, R GLONASS, E Galileo, C BeiDou, J QZSS (default: GRECJ)
    #[arg(long, value_name = "GRECJ", value_parser = systems)]
    systems: Option<Systems>,
    /// Elevation cutoff (default: 7)
    #[arg(long, value_name = "DEG", allow_negative_numbers = true)]
    cutoff: Option<f64>,
    /// Spacing of the filter's epochs (default: 300, or the clocks' spacing if that is longer)
    #[arg(long, value_name = "S")]
    sampling: Option<u32>,
    /// Spacing of the output rows (default: 600)
    #[arg(long, value_name = "S")]
    interval: Option<u32>,
    /// Strength of the wet delay's random walk; auto learns it from the data, hour by hour (default: auto)
    #[arg(long, value_name = "MM_PER_SQRT_H|auto", allow_negative_numbers = true)]
    zwd_noise: Option<ZwdNoise>,
    /// Strength of the gradients' random walk (default: learnt with the wet delay's, else 0.3)
    #[arg(long, value_name = "MM_PER_SQRT_H", allow_negative_numbers = true)]
    gradient_noise: Option<f64>,
    /// Mapping function (default: gmf)
    #[arg(long, value_name = "NAME", ignore_case = true)]
    mapping: Option<Mapping>,
    /// Estimator (default: kalman)
    #[arg(long, value_name = "NAME", ignore_case = true)]
    estimator: Option<Estimator>,
    /// Spacing of the piecewise estimator's knots (default: 10800)
    #[arg(long, value_name = "S")]
    knot_spacing: Option<u32>,
    /// Integer ambiguity resolution (default: auto)
    #[arg(long, value_name = "MODE", ignore_case = true)]
    ambiguities: Option<Ambiguities>,
    /// Parts of the model to leave out, with commas between them
    #[arg(long, value_name = "PARTS", value_delimiter = ',', ignore_case = true)]
    without: Vec<Effect>,
    /// The antenna, in place of the one in the file, as in "TRM29659.00 NONE"
    #[arg(long, value_name = "MODEL RADOME")]
    antenna: Option<String>,
    /// Hold the marker at this position: metres, in the orbits' frame on that day
    #[arg(long, value_name = "X,Y,Z", value_parser = position, allow_hyphen_values = true)]
    position: Option<[f64; 3]>,
    /// Also write slant delays and residuals by satellite
    #[arg(long)]
    slants: bool,
    /// Print every model term of one satellite's measurements, as CSV
    #[arg(long, value_name = "SAT")]
    trace: Option<Satellite>,
}

#[derive(Clone, Debug)]
struct Systems(Vec<System>);

fn systems(letters: &str) -> Result<Systems, String> {
    let system = |letter: char| System::from_letter(letter.to_ascii_uppercase());
    let mut systems: Vec<System> = (letters.chars().filter(|&letter| letter != ','))
        .map(|letter| {
            system(letter).ok_or(format!("`{letter}` is no system; use the letters G, R, E, C and J"))
        })
        .collect::<Result<_, _>>()?;
    systems.sort();
    systems.dedup();
    Ok(Systems(systems))
}

fn position(text: &str) -> Result<[f64; 3], String> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|word| word.trim().parse().ok()).collect();
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or("give three numbers with commas between them".to_owned())
}

impl SettingsArguments {
    /// Overwrites the settings that were given.
    pub fn apply(&self, settings: &mut Settings) {
        self.preset.into_iter().for_each(|preset| settings.apply_preset(preset));
        if let Some(Systems(systems)) = &self.systems {
            settings.systems.clone_from(systems);
        }
        settings.cutoff_deg = self.cutoff.unwrap_or(settings.cutoff_deg);
        settings.sampling_s = self.sampling.or(settings.sampling_s);
        settings.interval_s = self.interval.unwrap_or(settings.interval_s);
        settings.zwd_noise = self.zwd_noise.unwrap_or(settings.zwd_noise);
        if let Some(strength) = self.gradient_noise {
            (settings.gradient_noise_mm_per_sqrt_h, settings.holds_gradient_noise) = (strength, true);
            settings.without.retain(|&effect| effect != Effect::Gradients);
        }
        settings.mapping = self.mapping.unwrap_or(settings.mapping);
        settings.estimator = self.estimator.unwrap_or(settings.estimator);
        settings.knot_spacing_s = self.knot_spacing.unwrap_or(settings.knot_spacing_s);
        settings.ambiguities = self.ambiguities.unwrap_or(settings.ambiguities);
        settings.without.extend(&self.without);
        settings.antenna = self.antenna.clone().or(settings.antenna.take());
        settings.position_m = self.position.or(settings.position_m);
        settings.slants |= self.slants;
        settings.trace = self.trace.or(settings.trace);
    }
}
