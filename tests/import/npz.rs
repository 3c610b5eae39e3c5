use crate::writers::{npy, npy_table, npz};
use crate::{assert_refused, fixture, read, sketch};
use hdcarp::{Arc, Instance};
use zip::CompressionMethod::{Deflated, Stored};

const LOOP: [f64; 6] = [0.0, 0.0, 2.0, 1.0, 5.0, 3.0];

#[test]
fn numpy_s_own_archive_with_fortran_order_and_narrow_types() {
    let mut expected = Instance::builder();
    expected.depot(0).vehicles(2).capacity(10.5);
    expected.arc(Arc::new(0, 1, 3.0).class(1).service(5.0).demand(2.0));
    expected.arc(Arc::new(1, 2, 6.0).class(2).service(7.0).demand(4.0)).arc(Arc::new(2, 0, 9.0));
    assert_eq!(Instance::from_bytes(&fixture("village.npz")), expected.build());
}

#[test]
fn header_versions_byte_orders_and_empty_tables() {
    let plain = read(npz(&npy_table(&[LOOP]), &npy_table(&[]), Stored), "");
    assert_eq!(sketch(&plain), "0>0:1");
    let big_endian = LOOP.map(f64::to_be_bytes).concat();
    let integers = LOOP.map(|value| (value as i64).to_le_bytes()).concat();
    for req in [npy(2, ">f8", "(1, 6)", &big_endian), npy(3, "<i8", "(1L, 6L)", &integers)] {
        assert_eq!(read(npz(&req, &npy(1, "<f8", "(0,)", &[]), Deflated), ""), plain);
    }
}

#[test]
fn faults_name_the_table_and_the_row() {
    let with = |column: usize, value: f64| {
        let mut row = LOOP;
        row[column] = value;
        npy_table(&[LOOP, row])
    };
    for (req, message) in [
        (with(0, 0.5), "arc 1 (`req`, row 1): `tail` is 0.5"),
        (with(1, -1.0), "`head` is -1.0"),
        (with(3, 0.0), "`class` is 0"),
        (with(3, f64::NAN), "`class` is NaN"),
        (with(5, f64::INFINITY), "`time` is inf"),
        (npy(1, "<f8", "(1, 5)", &[0; 40]), "must have 6 columns"),
        (npy(1, "<f8", "(2, 6)", &[0; 48]), "cut short"),
        (npy(1, "<f8", "(1, 6)", &[0; 96]), "holds more than"),
        (npy(1, "|O", "(1, 6)", &[]), "not an array of integers"),
        (npy(4, "<f8", "(0, 6)", &[]), "unknown .npy version 4"),
    ] {
        assert_refused(npz(&req, &npy_table(&[]), Stored), "", message);
    }
}

#[test]
fn a_flipped_bit_in_the_data_fails_the_checksum() {
    let mut archive = npz(&npy_table(&[LOOP]), &npy_table(&[]), Stored);
    let service = archive.windows(8).position(|bytes| bytes == 5f64.to_le_bytes()).unwrap();
    archive[service] ^= 1;
    assert_refused(archive, "", "damaged");
}
