//! What each dimension of a netCDF variable stands for.

use netcdf_reader::{NcDimension, NcVariable};

use super::file::{File, text};
use crate::fields::Refusal;
use crate::input::{excerpt, limits};

const MEMBER_NAMES: [&str; 4] = ["number", "realization", "member", "ens"];
const MODEL_LEVEL_NAMES: [&str; 5] = ["level", "lev", "model_level", "hybrid", "generalVerticalLayer"];
/// The service has had two versions of an experiment in one file: the final ERA5, and its early release.
const MOST_VERSIONS: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Axis {
    Time,
    Level,
    Row,
    Column,
    /// ECMWF's `expver`. Each time has its values in only one of them.
    Version,
    /// Only the first index is used.
    First,
}

impl Axis {
    /// How far along it one read goes in a variable that is not stored in chunks.
    pub fn reach_without_chunks(self) -> u64 {
        if matches!(self, Self::Row | Self::Column) { 8 } else { u64::MAX }
    }
}

pub(super) struct Layout<'a> {
    pub axes: Vec<Axis>,
    /// The names of the latitude and longitude.
    pub coordinates: [&'a str; 2],
    pub time: Option<&'a NcVariable>,
    pub levels_pa: Option<Vec<f64>>,
    pub has_members: bool,
}

impl<'a> Layout<'a> {
    pub fn of(file: &'a File, variable: &'a NcVariable) -> Result<Self, Refusal> {
        let all = file.variables()?;
        let is_own = |axis: &NcDimension| variable.dimensions.iter().any(|own| own.name == axis.name);
        let coordinates =
            || all.iter().filter(|other| other.name != variable.name && other.dimensions.iter().all(is_own));
        let coordinate = |names: [&str; 2], unit: &str| {
            let is_it = |other: &&NcVariable| names.contains(&&*other.name) || text(other, "units") == unit;
            coordinates().filter(is_it).min_by_key(|other| (other.ndim() != 1, other.ndim()))
        };
        let (latitude, longitude) = coordinate(["latitude", "lat"], "degrees_north")
            .zip(coordinate(["longitude", "lon"], "degrees_east"))
            .filter(|(north, east)| north.ndim().max(east.ndim()) <= 1)
            .filter(|(north, east)| north.ndim() == 0 || north.dimensions != east.dimensions)
            .ok_or_else(|| Refusal::other_grid(grid_name(file, variable)))?;

        // A forecast's `time` is that of its analysis, and its `valid_time` is the one wanted.
        let time = (coordinates().filter(|other| text(other, "units").contains(" since ")))
            .min_by_key(|other| (other.name != "valid_time", !other.is_coordinate_variable()));
        if time.is_some_and(|time| time.dimensions.iter().filter(|axis| axis.size > 1).count() > 1) {
            let problem = "it holds several forecasts, each with several steps";
            return Err(Refusal::unfit(
                problem,
                "give each forecast a file of its own, or give the GRIB files",
            ));
        }
        // A single level may be a coordinate with no dimension, which then must be named as the variable's.
        let named = text(variable, "coordinates");
        let level = coordinates().find_map(|other| {
            let is_scalar = other.ndim() == 0 && named.split(' ').any(|name| name == other.name);
            let factor = super::names::pascals(&text(other, "units"))?;
            (is_scalar || other.is_coordinate_variable()).then_some((other, factor))
        });
        let read_levels = |(level, factor): (&NcVariable, f64)| {
            file.whole(level, limits::MODEL_LEVELS).map(|all| all.iter().map(|one| one * factor).collect())
        };

        let (mut axes, mut has_members) = (Vec::new(), false);
        for dimension in &variable.dimensions {
            let is_of = |other: &NcVariable| other.dimensions.iter().any(|axis| axis.name == dimension.name);
            let name = &*dimension.name;
            let axis = match dimension.size {
                _ if MODEL_LEVEL_NAMES.contains(&name) && !level.is_some_and(|level| is_of(level.0)) => {
                    return Err(Refusal::model_levels());
                }
                0 | 1 => Axis::First,
                _ if is_of(latitude) => Axis::Row,
                _ if is_of(longitude) => Axis::Column,
                _ if level.is_some_and(|level| is_of(level.0)) => Axis::Level,
                _ if time.is_some_and(is_of) => Axis::Time,
                ..=MOST_VERSIONS if name == "expver" => Axis::Version,
                _ if MEMBER_NAMES.contains(&name) => {
                    has_members = true;
                    Axis::First
                }
                _ => {
                    let [variable, name] = [&variable.name, name].map(|name| excerpt(name.as_bytes()));
                    let problem =
                        format!("its {variable} has a dimension {name} that is no time, place or pressure");
                    return Err(Refusal::unfit(problem, "select one index of it"));
                }
            };
            if axis != Axis::First && axes.contains(&axis) {
                return Err(Refusal::damaged("a variable has one dimension twice"));
            }
            axes.push(axis);
        }
        let levels_pa = level.map(read_levels).transpose()?;
        Ok(Self { axes, coordinates: [&latitude.name, &longitude.name], time, levels_pa, has_members })
    }
}

/// What a grid is called that is not one of latitudes and longitudes.
fn grid_name(file: &File, variable: &NcVariable) -> String {
    let mapping =
        file.variable(&text(variable, "grid_mapping")).map(|mapping| text(mapping, "grid_mapping_name"));
    let stated = mapping.into_iter().chain([text(variable, "GRIB_gridType")]).find(|name| !name.is_empty());
    let dimensions: Vec<&str> = variable.dimensions.iter().map(|axis| &*axis.name).collect();
    match stated {
        Some(name) => format!("a {} grid", excerpt(name.as_bytes())),
        None => format!(
            "a projected, curvilinear or unstructured grid with the dimensions {}",
            excerpt(dimensions.join(", ").as_bytes())
        ),
    }
}
