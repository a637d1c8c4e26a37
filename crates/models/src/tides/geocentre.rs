//! The tidal motion of the Earth's centre of mass, which IGS orbits and clocks leave out.

use zenwet_core::frames::{Geodetic, LocalFrame};
use zenwet_core::products::LoadingRecord;

use crate::series::Phasor;
use crate::tables::loading::GEOCENTRE_M;

/// Turns a "CMC: YES" record into a "CMC: NO" one, with FES2004's motion of the geocentre.
pub fn without_geocentre_motion(record: &LoadingRecord, place: &Geodetic) -> LoadingRecord {
    let (frame, mut record) = (LocalFrame::at(place), record.clone());
    for (part, axis) in [frame.up, -frame.east, -frame.north].into_iter().enumerate() {
        for (wave, motion_m) in GEOCENTRE_M.iter().enumerate() {
            let [z, x, y] = motion_m.map(|[in_phase_m, across_m]| Phasor::new(in_phase_m, across_m));
            let (amplitude_m, phase_deg) =
                (&mut record.amplitudes_m[part][wave], &mut record.phases_deg[part][wave]);
            let rest_m = Phasor::from_polar(*amplitude_m, phase_deg.to_radians())
                - x * axis.x
                - y * axis.y
                - z * axis.z;
            (*amplitude_m, *phase_deg) = (rest_m.norm(), rest_m.arg().to_degrees());
        }
    }
    record
}
