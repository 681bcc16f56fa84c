//! The pieces of control sequences. They are written by hand, since a frame holds tens of thousands.

/// The Control Sequence Introducer.
pub(super) const CSI: &[u8] = b"\x1b[";

/// CUP. The row and the column count from 0 here, and from 1 in the sequence.
pub(super) fn write_cursor_position(row: usize, column: usize, out: &mut Vec<u8>) {
    out.extend(CSI);
    write_number(row as u32 + 1, out);
    out.push(b';');
    write_number(column as u32 + 1, out);
    out.push(b'H');
}

/// CUF, whose count is 1 if it is left out.
pub(super) fn write_cursor_forward(columns: usize, out: &mut Vec<u8>) {
    if columns == 0 {
        return;
    }
    out.extend(CSI);
    if columns > 1 {
        write_number(columns as u32, out);
    }
    out.push(b'C');
}

/// ECH, which leaves the cursor where it is.
pub(super) fn write_erase(columns: usize, out: &mut Vec<u8>) {
    out.extend(CSI);
    write_number(columns as u32, out);
    out.push(b'X');
}

pub(super) fn write_number(value: u32, out: &mut Vec<u8>) {
    if value >= 10 {
        write_number(value / 10, out);
    }
    out.push(b'0' + (value % 10) as u8);
}
