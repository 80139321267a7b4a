//! The subcommands. Results go to standard output; progress, warnings and errors go to standard error.

mod arguments;
mod bar;
mod files;

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::Path;
use std::process::ExitCode;

use arguments::{Command, Convert, Fit, Info, Method, Section, SettingsChoice, Shaping, Slice};
use clap::Parser;
use lamella::{Model, SectionOptions, Settings};
use serde_json::json;

/// Why a run ends without its result.
enum Failure {
    /// The input cannot be used: exit 1.
    Refused(String),
    /// The command itself is mistaken: exit 2.
    WrongCall(String),
}

impl From<lamella::Error> for Failure {
    fn from(error: lamella::Error) -> Self {
        Self::Refused(error.to_string())
    }
}

pub fn run() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Info(call) => info(&call),
        Command::Section(call) => section(&call),
        Command::Slice(call) => slice(&call),
        Command::Convert(call) => convert(&call),
        Command::Settings => files::print(&Settings::help()),
    };
    let (message, code) = match outcome {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Refused(message)) => (message, 1),
        Err(Failure::WrongCall(message)) => (message, 2),
    };
    say(&format!("error: {message}"));
    ExitCode::from(code)
}

fn info(call: &Info) -> Result<(), Failure> {
    let extension = call.file.extension().unwrap_or_default();
    if ["gcode", "gco", "g"]
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
    {
        return gcode_info(call);
    }
    let model = read_model(&call.file, call.plate)?;
    let [min, max] = model.bounds();
    if call.json {
        let answer = json!({
            "kind": model.kind(),
            "bounds": [min, max],
            "warnings": model.warnings(),
            "details": model.details(),
        });
        return files::print(&answer.to_string());
    }
    warn(model.warnings());
    let [x, y, z] = [0, 1, 2].map(|axis| max[axis] - min[axis]);
    let mut text = format!(
        "kind    {}\nsize    {x:.3} × {y:.3} × {z:.3} mm\nbounds  {min:.3?} to {max:.3?}",
        model.kind()
    );
    for detail in model.details() {
        text += &format!("\ndetail  {detail}");
    }
    files::print(&text)
}

fn gcode_info(call: &Info) -> Result<(), Failure> {
    let report = lamella::inspect_gcode(&files::read(&call.file)?, &settings(&call.settings)?)?;
    if call.json {
        let answer = json!({
            "kind": "gcode",
            "layers": report.layers,
            "seconds": report.seconds,
            "filament_mm": report.filament_mm,
            "travel_mm": report.travel_mm,
            "retractions": report.retractions,
            "warnings": report.warnings,
        });
        return files::print(&answer.to_string());
    }
    warn(&report.warnings);
    files::print(&format!(
        "{report}\n{:.1} m of travel, {} retractions",
        report.travel_mm / 1000.0,
        report.retractions
    ))
}

fn section(call: &Section) -> Result<(), Failure> {
    call.output
        .iter()
        .try_for_each(|output| files::keep_apart(output, [&call.file]))?;
    let model = shaped(
        &call.file,
        call.shaping.plate,
        &call.shaping,
        &Settings::default(),
    )?;
    let heights = call
        .layer_height
        .map_or_else(|| Ok(call.z.clone()), |height| model.layer_middles(height))?;
    let mut options = SectionOptions::default();
    options.tolerance = call.tolerance;
    options.grid = call.method == Method::Grid;
    options.fit = call.fit.map(|fit| match fit {
        Fit::Arcs => lamella::Fit::Arcs,
        Fit::Spline => lamella::Fit::Spline,
    });
    let sections = bar::with_progress(|progress| model.sections(&heights, &options, progress))?;
    warn(sections.warnings());
    match &call.output {
        Some(path) => files::write(path, sections.to_svg().as_bytes()),
        None => files::print(&sections.to_json()),
    }
}

fn slice(call: &Slice) -> Result<(), Failure> {
    files::keep_apart(&call.output, call.files.iter().chain(&call.settings.load))?;
    if let Some(threads) = call.threads {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global();
        pool.map_err(|cause| {
            Failure::WrongCall(format!("cannot start {threads} threads: {cause}"))
        })?;
    }
    let settings = settings(&call.settings)?;
    let plate = call.shaping.plate.or(Some(NonZeroUsize::MIN));
    let models = call
        .files
        .iter()
        .map(|file| shaped(file, plate, &call.shaping, &settings))
        .collect::<Result<Vec<_>, _>>()?;
    let sliced = bar::with_progress(|progress| lamella::slice(&models, &settings, progress))?;
    warn(&sliced.report.warnings);
    files::write(&call.output, &sliced.gcode)?;
    say(&sliced.report.to_string());
    Ok(())
}

fn convert(call: &Convert) -> Result<(), Failure> {
    files::keep_apart(&call.output, [&call.file])?;
    let model = shaped(
        &call.file,
        call.shaping.plate,
        &call.shaping,
        &Settings::default(),
    )?;
    let (text, warnings) = model.to_nurqs(call.tolerance)?;
    warn(model.warnings());
    warn(&warnings);
    files::write(&call.output, text.as_bytes())
}

fn read_model(path: &Path, plate: Option<NonZeroUsize>) -> Result<Model, Failure> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Ok(Model::read_plate(
        &files::read(path)?,
        &name,
        plate.map(|number| number.get() - 1),
    )?)
}

fn shaped(
    path: &Path,
    plate: Option<NonZeroUsize>,
    shaping: &Shaping,
    settings: &Settings,
) -> Result<Model, Failure> {
    let model = read_model(path, plate)?.transformed(shaping.scale, shaping.rotate)?;
    Ok(if shaping.smooth {
        model.smoothed(settings)
    } else {
        model
    })
}

fn settings(choice: &SettingsChoice) -> Result<Settings, Failure> {
    let wrong_call = |error: lamella::Error| Failure::WrongCall(error.to_string());
    let mut settings = Settings::default();
    choice
        .printer
        .iter()
        .try_for_each(|id| settings.use_printer(id))
        .map_err(wrong_call)?;
    choice
        .filament
        .iter()
        .try_for_each(|id| settings.use_filament(id))
        .map_err(wrong_call)?;
    choice
        .quality
        .iter()
        .try_for_each(|id| settings.use_quality(id))
        .map_err(wrong_call)?;
    for path in &choice.load {
        let notes = settings.load_config(&files::read(path)?);
        warn(&notes.map_err(|error| Failure::Refused(format!("{path:?}: {error}")))?);
    }
    choice
        .set
        .iter()
        .try_for_each(|(key, value)| settings.set(key, value))
        .map_err(wrong_call)?;
    Ok(settings)
}

fn warn(warnings: &[String]) {
    for warning in warnings {
        say(&format!("warning: {warning}"));
    }
}

/// Writes a line to standard error. That nobody reads it must not cost the result, as it would with `eprintln!`.
fn say(message: &str) {
    // Text quoted from a file must not steer the terminal.
    _ = writeln!(io::stderr(), "{}", message.replace(char::is_control, " "));
}
