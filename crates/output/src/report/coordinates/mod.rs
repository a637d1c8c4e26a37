//! A marker's daily coordinates, and the changes that can put a false step into its PWV.

mod jumps;

use zenwet_core::frames::{Ecef, Enu, Geodetic, LocalFrame};
use zenwet_core::solution::Summary;
use zenwet_core::statistics::median;
use zenwet_core::time::Date;

use super::draw::signed;

/// Nearer to the Earth's centre than this, a position is a placeholder.
const LEAST_RADIUS_M: f64 = 6.0e6;

#[derive(Clone, Copy)]
pub struct DailyPosition {
    pub date: Date,
    /// East, north and up from the median position.
    pub offset_mm: [f64; 3],
}

/// Something that is otherwise from this day on.
pub struct Change {
    pub date: Date,
    pub is_jump: bool,
    pub text: String,
}

pub struct Coordinates {
    pub days: Vec<DailyPosition>,
    /// In time order.
    pub changes: Vec<Change>,
}

impl Coordinates {
    pub fn new(summaries: &[Summary]) -> Self {
        let mut dated: Vec<(Date, &Summary)> =
            summaries.iter().filter_map(|day| Some((day.date?, day))).collect();
        dated.sort_by_key(|(date, _)| *date);
        dated.dedup_by_key(|(date, _)| *date);
        let days = positions(&dated);
        let jump = |(date, step_mm): (Date, [f64; 3])| {
            let [east, north, up] =
                step_mm.map(|mm| format!("{}{}", if mm >= 0.5 { "+" } else { "" }, signed(mm, 0)));
            Change { date, is_jump: true, text: format!("Jump of {east} east, {north} north, {up} up (mm)") }
        };
        let mut changes = equipment_changes(&dated);
        changes.extend(jumps::find(&days).into_iter().map(jump));
        changes.sort_by_key(|change| change.date);
        Self { days, changes }
    }
}

fn positions(dated: &[(Date, &Summary)]) -> Vec<DailyPosition> {
    let markers = dated.iter().map(|(date, day)| (*date, Ecef::from(day.marker_xyz_m)));
    let markers: Vec<_> = markers.filter(|(_, marker)| marker.norm() > LEAST_RADIUS_M).collect();
    let middle =
        |axis: usize| median(&mut markers.iter().map(|(_, marker)| marker[axis]).collect::<Vec<_>>());
    let origin = Ecef::from([0, 1, 2].map(|axis| middle(axis).unwrap_or(LEAST_RADIUS_M)));
    let frame = LocalFrame::at(&Geodetic::from_ecef(&origin));
    let position = |&(date, marker): &(Date, Ecef)| {
        let Enu { east, north, up } = frame.to_local(&(marker - origin));
        DailyPosition { date, offset_mm: [east, north, up].map(|metres| 1e3 * metres) }
    };
    markers.iter().map(position).collect()
}

fn equipment_changes(dated: &[(Date, &Summary)]) -> Vec<Change> {
    type Reading = fn(&Summary) -> String;
    let watched: [(&str, Reading); 4] = [
        ("Antenna", |day| day.antenna.split_whitespace().collect::<Vec<_>>().join(" ")),
        ("Receiver", |day| day.receiver.trim().into()),
        ("Eccentricity east, north, up (m)", |day| {
            day.eccentricity_enu_m.map(|metres| signed(metres, 4)).join(", ")
        }),
        ("Reference frame", |day| day.frame.trim().replace("UNDEF", "")),
    ];
    let mut changes = Vec::new();
    for (name, of) in watched {
        let stated = dated.iter().map(|(date, day)| (*date, of(day))).filter(|(_, text)| !text.is_empty());
        let mut stated: Vec<_> = stated.collect();
        stated.dedup_by(|later, earlier| later.1 == earlier.1);
        changes.extend(stated.windows(2).map(|pair| Change {
            date: pair[1].0,
            is_jump: false,
            text: format!("{name}: {} → {}", pair[0].1, pair[1].1),
        }));
    }
    changes
}
