// The distance, bearing and Mercator northing of each leg of a voyage, with the standard library's trigonometry.
#![no_main]
mod entry;
use entry::Output;
use std::f64::consts::FRAC_PI_4;

const EARTH_RADIUS_KM: f64 = 6371.0;

fn angle(bytes: &[u8], limit: f64) -> f64 {
    (f64::from(i16::from_le_bytes([bytes[0], bytes[1]])) / 32768.0 * limit).to_radians()
}

fn program(data: &[u8], out: &mut Output) {
    let ports = data.chunks_exact(4).take(40).map(|port| (angle(port, 80.0), angle(&port[2..], 180.0)));
    for ((from, west), (to, east)) in ports.clone().zip(ports.skip(1)) {
        let across = east - west;
        let haversine = ((to - from) / 2.0).sin().powi(2) + from.cos() * to.cos() * (across / 2.0).sin().powi(2);
        let northward = from.cos() * to.sin() - from.sin() * to.cos() * across.cos();
        out.double(2.0 * EARTH_RADIUS_KM * haversine.sqrt().asin());
        out.double((across.sin() * to.cos()).atan2(northward).to_degrees());
        out.double((FRAC_PI_4 + to / 2.0).tan().ln());
    }
}
