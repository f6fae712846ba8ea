//! Packs rows of whole numbers so that they compress well: each place in a row is followed down the rows,
//! and only its changes are stored. src/app/viewer/page/unpack.js reads the same layout.

/// Appends every row's length, then the columns.
pub(crate) fn write(out: &mut Vec<u8>, rows: &[impl AsRef<[i32]>]) {
    let lengths = rows.iter().map(|row| row.as_ref().len());
    write_column(out, lengths.clone().map(|length| length as i32));
    for place in 0..lengths.max().unwrap_or(0) {
        write_column(out, rows.iter().filter_map(|row| row.as_ref().get(place).copied()));
    }
}

fn write_column(out: &mut Vec<u8>, values: impl Iterator<Item = i32>) {
    let mut previous = 0_i32;
    for value in values {
        write_number(out, value.wrapping_sub(previous));
        previous = value;
    }
}

/// Seven bits a byte, lowest first, with the sign in the lowest bit.
pub(crate) fn write_number(out: &mut Vec<u8>, value: i32) {
    let mut bits = ((value << 1) ^ (value >> 31)) as u32;
    while bits >= 0x80 {
        out.push(bits as u8 | 0x80);
        bits >>= 7;
    }
    out.push(bits as u8);
}

pub(super) fn read_number(bytes: &mut &[u8]) -> Option<i32> {
    let mut bits = 0_u32;
    for shift in (0..32).step_by(7) {
        let byte = *bytes.split_off_first()?;
        bits |= u32::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some((bits >> 1) as i32 ^ -((bits & 1) as i32));
        }
    }
    None
}

/// Takes `count` rows off the front of `bytes`; `None` if they are damaged.
pub(super) fn read(bytes: &mut &[u8], count: usize) -> Option<Vec<Vec<i32>>> {
    let (mut lengths, mut length) = (Vec::new(), 0_i32);
    for _ in 0..count {
        length = length.wrapping_add(read_number(bytes)?);
        lengths.push(usize::try_from(length).ok()?);
    }
    let mut rows = vec![Vec::new(); count];
    for place in 0..lengths.iter().copied().max().unwrap_or(0) {
        let mut value = 0_i32;
        for (row, _) in rows.iter_mut().zip(&lengths).filter(|(_, length)| **length > place) {
            value = value.wrapping_add(read_number(bytes)?);
            row.push(value);
        }
    }
    Some(rows)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ragged_rows_and_extreme_numbers_come_back() {
        let rows = [vec![i32::MIN, 5, -64], vec![], vec![i32::MAX], vec![0, 64, 300, -1]];
        let mut bytes = Vec::new();
        write(&mut bytes, &rows);
        assert_eq!(read(&mut bytes.as_slice(), 4).unwrap(), rows);
        assert_eq!(read(&mut &bytes[..bytes.len() - 1], 4), None);
    }
}
