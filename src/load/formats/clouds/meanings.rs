//! Finds the position, the normal and the colour among the columns of a table of points: by the columns' names if they
//! have any, and otherwise by their values.

use super::{Cloud, Triple};
use crate::data::{Array, Numbers};
use crate::load::error::Fault;
use crate::load::source::Source;
use crate::load::text::excerpt;

/// The names that each of three columns may have, with the best first.
type Spellings = [&'static [&'static str]; 3];

const POSITION: Spellings = [
    &["x", "points0", "pointsxyz0", "easting", "east", "e", "longitude", "lon", "long", "lng"],
    &["y", "points1", "pointsxyz1", "northing", "north", "n", "latitude", "lat"],
    &["z", "points2", "pointsxyz2", "elevation", "height", "altitude", "elev", "alt"],
];
const COLOUR: Spellings = [&["red", "r", "rf"], &["green", "g", "gf"], &["blue", "b", "bf"]];
const NORMAL: Spellings =
    [&["nx", "normalx", "normals0"], &["ny", "normaly", "normals1"], &["nz", "normalz", "normals2"]];

/// Among unnamed columns, a colour or a normal may begin at these indices. A single column, such as an intensity, may
/// come before it.
const TRIPLE_STARTS: [usize; 4] = [3, 4, 6, 7];

/// These words may stand beside a column's name, and add nothing to it.
const FILLERS: [&str; 20] = [
    "pos",
    "position",
    "point",
    "coord",
    "coords",
    "coordinate",
    "coordinates",
    "location",
    "axis",
    "value",
    "color",
    "colour",
    "in",
    "m",
    "mm",
    "cm",
    "km",
    "ft",
    "deg",
    "degrees",
];

/// Says where the colour is, among seven columns whose values allow either order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ColumnOrder {
    /// Scanners write x, y, z, intensity, red, green, blue.
    ColourLast,
    /// Machine-learning datasets have x, y, z, red, green, blue, label.
    ColourFirst,
}

/// Reduces `X [m]`, `pos_x`, `Position[X]` and `//X` alike to `x`.
fn plain_name(name: &str) -> String {
    let lower_case = ["x", "y", "z"]
        .iter()
        .fold(name.to_lowercase(), |name, axis| name.replace(&format!("[{axis}]"), &format!(" {axis}")));
    let before_unit = lower_case.split(['(', '[']).next().unwrap_or_default();
    before_unit.split(|character: char| !character.is_alphanumeric()).filter(|word| !FILLERS.contains(word)).collect()
}

fn find(names: &[String], spellings: Spellings) -> [Option<usize>; 3] {
    let plain: Vec<_> = names.iter().map(|name| plain_name(name)).collect();
    spellings.map(|of_one| of_one.iter().find_map(|spelling| plain.iter().position(|name| name == spelling)))
}

/// Returns the indices of the columns that are named as x, y and z.
pub(super) fn coordinates_among(names: &[String]) -> [Option<usize>; 3] {
    find(names, POSITION)
}

/// A table's columns. One that has been given a meaning is taken out, and leaves `None`.
struct Columns(Vec<Option<Array>>);

impl Columns {
    fn take(&mut self, places: [Option<usize>; 3]) -> Option<Triple> {
        let [Some(a), Some(b), Some(c)] = places else { return None };
        let places = [a, b, c];
        let are_free = places.iter().all(|&place| self.0[place].as_ref().is_some_and(|array| array.components == 1));
        are_free.then(|| places.map(|place| self.0[place].take().map(|array| array.numbers).unwrap_or_default()))
    }

    fn take_from(&mut self, first: usize) -> Option<Triple> {
        self.take([first, first + 1, first + 2].map(Some))
    }

    /// Returns true if the three columns from `first` on are still there, and every row of them passes the test.
    fn all(&self, first: usize, passes: impl Fn([f64; 3]) -> bool) -> bool {
        let Some([Some(a), Some(b), Some(c)]) = self.0.get(first..first + 3) else { return false };
        (0..a.len()).all(|index| passes([a, b, c].map(|column| column.get(index, 0))))
    }

    fn are_normals(&self, first: usize) -> bool {
        let square = |normal: [f64; 3]| normal.iter().map(|x| x * x).sum::<f64>();
        let is_unit_or_missing = |normal| !((square(normal) - 1.0).abs() > 0.03 && square(normal) > 0.0);
        self.all(first, is_unit_or_missing) && !self.all(first, |normal| square(normal) == 0.0)
    }

    fn are_colours(&self, first: usize) -> bool {
        let is_fraction = |x: &f64| x.is_nan() || (0.0..=1.0).contains(x);
        let is_byte = |x: &f64| x.is_nan() || (x.fract() == 0.0 && (0.0..=255.0).contains(x));
        // A LAS file stretches its bytes to 16 bits, by one of these factors.
        let is_stretched = |x: &f64| is_byte(&(x / 256.0)) || is_byte(&(x / 257.0));
        let are_all = |passes: &dyn Fn(&f64) -> bool| self.all(first, |colour| colour.iter().all(passes));
        are_all(&is_fraction) || are_all(&is_byte) || are_all(&is_stretched)
    }

    /// Tests for true 16-bit colours. Any whole numbers could be those, so each channel must also make use of its
    /// range.
    fn are_deep_colours(&self, first: usize) -> bool {
        let is_short = |x: &f64| f64::from(*x as u16) == *x;
        let is_dim = |channel: usize| self.all(first, |colour| colour[channel] < 16_384.0);
        self.all(first, |colour| colour.iter().all(is_short)) && !(0..3).any(is_dim)
    }

    fn into_fields(self) -> Vec<Array> {
        self.0.into_iter().flatten().collect()
    }
}

/// Makes a cloud of named columns. There must be an x and a y; without a z, the points lie flat.
pub(super) fn by_names(mut columns: Vec<Array>, source: &mut Source) -> Result<Cloud, Fault> {
    let names: Vec<_> = columns.iter().map(|column| column.name.clone()).collect();
    let mut position = coordinates_among(&names);
    if let [Some(x), Some(_), None] = position {
        source.warn("no column is named z, so the points lie flat");
        position[2] = Some(columns.len());
        columns.push(Array { numbers: Numbers::Bytes(vec![0; columns[x].len()]), ..Array::empty("z", 1) });
    }
    let is_geographic = position[1].is_some_and(|y| plain_name(&names[y]).starts_with("lat"));
    let mut columns = Columns(columns.into_iter().map(Some).collect());
    let Some(position) = columns.take(position) else { return Err(lacks_coordinates(&names)) };
    let normal = columns.take(find(&names, NORMAL));
    let colour = columns.take(find(&names, COLOUR));
    Ok(Cloud { position, normal, colour, fields: columns.into_fields(), is_geographic, ..Cloud::default() })
}

pub(super) fn lacks_coordinates(names: &[String]) -> Fault {
    Fault::damaged(format_args!("no columns are named x, y and z, among {}; name them so", excerpt(&names.join(", "))))
}

/// Makes a cloud of three or more unnamed columns. The first three are the position, and the others become fields
/// unless their values look like normals or colours.
pub(super) fn by_values(columns: Vec<Array>, order: ColumnOrder, source: &mut Source) -> Cloud {
    let count = columns.len();
    let mut columns = Columns(columns.into_iter().map(Some).collect());
    let position = columns.take_from(0).unwrap_or_default();
    // Pure reds, greens and blues have unit length too, but their channels are all 0 or 1.
    let is_primary = |first| columns.all(first, |triple| triple.iter().all(|&x| x == 0.0 || x == 1.0));
    let first_normal = TRIPLE_STARTS.into_iter().find(|&first| columns.are_normals(first) && !is_primary(first));
    let normal = first_normal.and_then(|first| columns.take_from(first));

    let mut places: Vec<_> = TRIPLE_STARTS.into_iter().filter(|&first| columns.are_colours(first)).collect();
    if places.is_empty() {
        places.extend(TRIPLE_STARTS.into_iter().filter(|&first| columns.are_deep_colours(first)));
    }
    if order == ColumnOrder::ColourLast && count == 7 {
        places.reverse();
    }
    if let [taken, other, ..] = places[..]
        && source.extension != "pts"
    {
        let [taken, other] = [taken, other].map(|first| format!("{} to {}", first + 1, first + 3));
        source.warn(format_args!("took columns {taken} for the colour, though {other} could be; no header says"));
    }
    let colour = places.first().and_then(|&first| columns.take_from(first));
    Cloud { position, normal, colour, fields: columns.into_fields(), ..Cloud::default() }
}

/// Names an unnamed column by its number, counted from 1.
pub(super) fn name_of_column(index: usize) -> String {
    format!("column{}", index + 1)
}
