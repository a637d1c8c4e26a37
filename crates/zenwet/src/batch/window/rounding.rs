//! New values get the digits of the CSV. Later runs read them back from there, and must round them to the same digits
//! in the other formats.

use zenwet_core::series::Row;
use zenwet_core::solution::Slant;

pub fn row_as_in_csv(mut row: Row) -> Row {
    let delays = [&mut row.ztd_mm, &mut row.ztd_sigma_mm, &mut row.zhd_mm, &mut row.zwd_mm];
    let water = [&mut row.pwv_mm, &mut row.pwv_sigma_mm];
    let air = [&mut row.pressure_hpa, &mut row.temperature_k, &mut row.tm_k];
    round(delays.into_iter().chain(water).chain(air).flatten(), 2);
    let north = [&mut row.gradient_north_mm, &mut row.gradient_north_sigma_mm];
    let east = [&mut row.gradient_east_mm, &mut row.gradient_east_sigma_mm];
    round(north.into_iter().chain(east).flatten(), 3);
    row
}

pub fn slant_as_in_csv(mut slant: Slant) -> Slant {
    round([&mut slant.total_mm, &mut slant.total_sigma_mm, &mut slant.residual_mm], 2);
    round([&mut slant.hydrostatic_mm, &mut slant.wet_mm, &mut slant.gradient_mm], 2);
    slant
}

fn round<'a>(values: impl IntoIterator<Item = &'a mut f64>, decimals: i32) {
    let scale = 10_f64.powi(decimals);
    values.into_iter().for_each(|value| *value = (*value * scale).round() / scale);
}
