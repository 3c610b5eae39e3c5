//! The paper's NumPy archives.

use crate::{Arc, Error, Instance, InstanceBuilder, Result};
use std::io::{Cursor, Read};

pub fn read(bytes: &[u8]) -> Result<InstanceBuilder> {
    let mut archive =
        zip::ZipArchive::new(Cursor::new(bytes)).map_err(|cause| Error::input(cause.to_string()))?;
    let mut array = |name: &str| -> Result<Vec<f64>> {
        let mut raw = Vec::new();
        let mut entry =
            archive.by_name(&format!("{name}.npy")).map_err(|cause| Error::input(cause.to_string()))?;
        entry.read_to_end(&mut raw).map_err(|cause| Error::input(cause.to_string()))?;
        let (header, data) = raw.split_at(10 + usize::from(u16::from_le_bytes([raw[8], raw[9]])));
        let integer = header.windows(3).any(|code| code == b"<i8");
        let number = |&bytes: &[u8; 8]| {
            if integer { i64::from_le_bytes(bytes) as f64 } else { f64::from_le_bytes(bytes) }
        };
        Ok(data.as_chunks().0.iter().map(number).collect())
    };
    let mut builder = Instance::builder();
    builder.depot(0).vehicles(array("M")?[0] as usize).capacity(array("C")?[0]);
    for name in ["req", "nonreq"] {
        for &[tail, head, demand, class, service, time] in array(name)?.as_chunks().0 {
            let arc = Arc::new(tail as u64, head as u64, time);
            builder.arc(if name == "req" {
                arc.class(class as u32).service(service).demand(demand)
            } else {
                arc
            });
        }
    }
    Ok(builder)
}
