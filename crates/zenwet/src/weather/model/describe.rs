//! What a weather model's GRIB or netCDF file holds, for `zenwet inspect`.

use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::time::UtcTime;
use zenwet_ingest::atmosphere::ALL_TIME;
use zenwet_ingest::fields::{FieldSet, Node, Variable, open_fields};
use zenwet_ingest::{Result, Source};

use super::EPOCHS_AT_ONCE;
use crate::weather::describe::{Facts, span};

/// Labelled lines about each grid of a file, and what is wrong with it.
pub(in crate::weather) fn describe(source: &Source) -> Result<(Facts, Vec<Diagnostic>)> {
    let file = open_fields(source, &ALL_TIME)?;
    let (mut facts, mut diagnostics) = (Facts::new(), file.diagnostics);
    for set in &file.value {
        let (mesh, times) = (&set.mesh, || set.epochs.iter().map(|epoch| epoch.time));
        let [rows, columns] = [&mesh.latitudes_deg, &mesh.longitudes_deg].map(Vec::len);
        facts.push(("Grid", format!("{mesh}; {rows} by {columns} nodes; {}", set.format)));
        let lead_h = set.epochs.iter().map(|epoch| epoch.lead_h).fold(0.0, f32::max);
        let forecast =
            if lead_h > 0.0 { format!(", forecast up to {lead_h} h ahead") } else { String::new() };
        facts.push(("Span", span(times(), times()) + &forecast));
        let mut levels_pa: Vec<u32> =
            set.fields.iter().map(|field| field.level_pa).filter(|&pa| pa > 0).collect();
        levels_pa.sort_unstable_by(|one, other| other.cmp(one));
        levels_pa.dedup();
        if !levels_pa.is_empty() {
            facts.push(("Levels", listed(levels_pa.iter().map(|&pa| f64::from(pa) / 100.0)) + " hPa"));
        }
        // Off the middle, where a grid that was read upside down would give the same.
        let node = Node { row: rows as u32 / 3, column: columns as u32 / 3 };
        let [north_deg, east_deg] = [mesh.latitudes_deg[rows / 3], mesh.longitudes_deg[columns / 3]];
        match sample(set, node) {
            Ok(lines) => {
                facts.push((
                    "Sample",
                    format!("at {north_deg:.3}° N, {east_deg:.3}° E, over all times and levels:"),
                ));
                facts.extend(lines.into_iter().map(|line| ("Holds", line)));
            }
            Err(error) => {
                diagnostics.push(Diagnostic::new(Bearing::BadInput, "model_file_damaged", error.to_string()))
            }
        }
    }
    facts.push(("Use", usage(|variable| file.value.iter().any(|set| set.has(variable)))));
    Ok((facts, diagnostics))
}

/// Each variable's range and mean at one node.
fn sample(set: &FieldSet, node: Node) -> Result<Vec<String>> {
    let mut times: Vec<UtcTime> = set.epochs.iter().map(|epoch| epoch.time).collect();
    if times.is_empty() {
        times.push(UtcTime::from_nanoseconds(0));
    }
    let mut variables: Vec<Variable> = set.fields.iter().map(|field| field.variable).collect();
    variables.dedup();
    let mut tallies = vec![(f64::INFINITY, f64::NEG_INFINITY, 0.0, 0.0); variables.len()];
    for times in times.chunks(EPOCHS_AT_ONCE) {
        let values = set.read(&[node], times)?;
        let all =
            times.iter().filter_map(|&time| values.at(node, time)).flat_map(|own| set.fields.iter().zip(own));
        for (field, &value) in all.filter(|(_, value)| !value.is_nan()) {
            let (least, most, sum, count) =
                &mut tallies[variables.partition_point(|&other| other < field.variable)];
            let value = f64::from(value);
            (*least, *most, *sum, *count) = (least.min(value), most.max(value), *sum + value, *count + 1.0);
        }
    }
    let line = |(variable, (least, most, sum, count)): (Variable, (f64, f64, f64, f64))| {
        let (unit, digits) = (variable.unit(), if variable.unit() == "kg/kg" { 7 } else { 2 });
        match count > 0.0 {
            true => format!(
                "{variable}: {least:.digits$} to {most:.digits$} {unit}, mean {:.digits$}",
                sum / count
            ),
            false => format!("{variable}: no values"),
        }
    };
    Ok(variables.into_iter().zip(tallies).map(line).collect())
}

fn usage(has: impl Fn(Variable) -> bool) -> String {
    use Variable::*;
    let has_levels = has(Height) && has(Temperature);
    let has_profile = has_levels && (has(SpecificHumidity) || has(RelativeHumidity));
    let met = "`zenwet process` or `pwv` with --met";
    let pressure = if has_levels || has(SeaLevelPressure) || (has(SurfacePressure) && has(GroundHeight)) {
        format!("{met}, for pressure{}", if has_profile { " and Tm" } else { "" })
    } else if has(SurfacePressure) {
        format!("{met}, together with geopotential on single levels")
    } else {
        format!("{met}, together with files that give pressure")
    };
    pressure + if has_profile || has(ColumnWater) { "; `compare` or `report` with --reference" } else { "" }
}
