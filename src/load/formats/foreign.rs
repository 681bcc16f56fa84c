//! The formats that people take for models, and that hither does not read. The error names the format, and gives a
//! command that converts it if one is known to work.

use super::signatures::{Evidence, FileHead};
use crate::load::error::{Conversion, Fault};
use crate::load::source::files;
use crate::load::text::TextLines;

const ASSIMP: Option<Conversion> = by("assimp export FILE out.glb");
const MESHIO: Option<Conversion> = by("meshio convert FILE out.vtu");
const GDAL: Option<Conversion> = by("gdal_translate -of XYZ FILE out.xyz");
const GMSH_MESH: Option<Conversion> = giving("its mesh without any results", "gmsh FILE -save -o out.vtk");
/// Without `-clcurv` a round part comes out so coarse that its volume is 4% short.
const GMSH_CAD: Option<Conversion> = giving("a mesh in millimetres", "gmsh FILE -2 -clcurv 60 -o out.stl");
const BLENDER: Option<Conversion> =
    by("blender -b FILE --python-expr \"import bpy; bpy.ops.export_scene.gltf(filepath='out.glb')\"");
const PYVISTA: Option<Conversion> =
    by("python -c \"import pyvista, sys; pyvista.read(sys.argv[1]).cast_to_unstructured_grid().save('out.vtu')\" FILE");
const PYVISTA_BLOCKS: Option<Conversion> =
    by("python -c \"import pyvista, sys; pyvista.read(sys.argv[1]).combine().save('out.vtu')\" FILE");

const fn by(command: &'static str) -> Option<Conversion> {
    Some(Conversion { command, result: None })
}

const fn giving(result: &'static str, command: &'static str) -> Option<Conversion> {
    Some(Conversion { command, result: Some(result) })
}

struct ForeignFormat {
    what: &'static str,
    signs: &'static [Sign],
    extensions: &'static [&'static str],
    conversion: Option<Conversion>,
}

/// A sign in a file's content that tells its format. Any text is in lower case.
#[derive(Clone, Copy)]
enum Sign {
    Magic(&'static [u8]),
    /// Each of these begins some line near the start of the file.
    Lines(&'static [&'static str]),
    /// The file is XML, and has this text near its start.
    Tag(&'static str),
    Test(fn(&FileHead) -> bool),
}

const fn foreign(
    what: &'static str,
    signs: &'static [Sign],
    extensions: &'static [&'static str],
    conversion: Option<Conversion>,
) -> ForeignFormat {
    ForeignFormat { what, signs, extensions, conversion }
}

/// Converters go by a file's extension, so a command is given only for a file that has the right one.
#[rustfmt::skip]
const FOREIGN: &[ForeignFormat] = {
    use Sign::*;
    &[
        foreign("an FBX file", &[Magic(b"Kaydara FBX"), Magic(b"; FBX")], &["fbx"], ASSIMP),
        foreign("a COLLADA file", &[Tag("<collada")], &["dae"], ASSIMP),
        foreign("an AMF file", &[], &["amf"], ASSIMP),
        foreign("a 3DS file", &[], &["3ds"], ASSIMP),
        foreign("an X3D file", &[Tag("<x3d")], &["x3d"], ASSIMP),
        foreign("a DXF drawing", &[], &["dxf"], ASSIMP),
        foreign("an IFC building", &[], &["ifc"], ASSIMP),
        foreign("a VRML file", &[Magic(b"#VRML")], &["wrl"], None),
        foreign("a URDF robot, whose meshes are in the files that it names", &[Tag("<robot")], &["urdf", "xacro"], None),
        foreign("a STEP file", &[Magic(b"ISO-10303")], &["step", "stp"], GMSH_CAD),
        foreign("an IGES file", &[], &["iges", "igs"], GMSH_CAD),
        foreign("an OpenSCAD program", &[], &["scad"], by("openscad -o out.stl FILE")),
        foreign("a Blender file", &[], &["blend"], BLENDER),
        foreign("a USD file", &[Magic(b"PXR-USDC"), Magic(b"#usda")], &["usd", "usda", "usdc", "usdz"], None),
        foreign("an E57 point cloud", &[Magic(b"ASTM-E57")], &["e57"], None),
        foreign("a PTX scan", &[], &["ptx"], by("pdal translate FILE out.ply")),
        foreign("a file of compressed splats", &[], &["spz", "sog"], by("splat-transform FILE out.ply")),
        foreign("a file of compressed splats", &[Magic(b"NGSP")], &["ksplat"], None),
        foreign("COLMAP's list of images, and not of points", &[Lines(&["# image list with"])], &[], None),
        foreign("COLMAP's list of cameras, and not of points", &[Lines(&["# camera list with"])], &[], None),
        foreign("an Esri ASCII grid", &[Lines(&["ncols", "nrows"])], &["asc"], GDAL),
        foreign("a Surfer grid", &[Magic(b"DSAA")], &["grd"], GDAL),
        foreign("a GRASS ASCII grid", &[Lines(&["north:", "rows:", "cols:"])], &[], None),
        foreign("a Gmsh mesh", &[Magic(b"$MeshFormat")], &["msh"], GMSH_MESH),
        foreign("a Fluent mesh", &[Magic(b"(0 ")], &["cas"], None),
        foreign("a CalculiX result", &[Lines(&["1c", "2c          "])], &["frd"], None),
        foreign("an LS-DYNA model", &[Lines(&["*keyword"])], &["k", "dyn"], None),
        foreign("an Abaqus mesh", &[Lines(&["*heading"]), Lines(&["*node"])], &["inp"], None),
        foreign("an ANSYS model", &[Lines(&["nblock,"])], &["cdb"], None),
        foreign("a Tecplot file", &[Magic(b"#!TDV"), Test(is_tecplot_but_no_table)], &["plt", "szplt"], None),
        foreign("a Medit mesh", &[Magic(b"MeshVersionFormatted")], &["mesh"], MESHIO),
        foreign("a Medit mesh", &[], &["meshb"], MESHIO),
        foreign("a Nastran mesh", &[], &["bdf", "nas"], GMSH_MESH),
        foreign("an SU2 mesh", &[Lines(&["ndime="])], &["su2"], MESHIO),
        foreign("an I-DEAS universal file", &[], &["unv"], None),
        foreign("a TetGen or Triangle mesh", &[], &["ele", "poly"], None),
        foreign("a Plot3D grid", &[], &["p3d"], None),
        foreign("a molecule, in another format than XYZ", &[], &["pdb", "cif", "gro", "mol", "mol2"], None),
        foreign("a Gaussian cube", &[], &["cube"], None),
        foreign("an XDMF file", &[Tag("<xdmf")], &["xdmf", "xmf"], None),
        foreign("a CGNS or MED file", &[], &["cgns", "med"], None),
        foreign("an Exodus file", &[], &["e", "exo", "ex2"], PYVISTA_BLOCKS),
        foreign("a VTKHDF file", &[], &["vtkhdf"], PYVISTA),
        foreign("a NIfTI image", &[], &["nii"], None),
        foreign("an NRRD image", &[Magic(b"NRRD000")], &["nrrd", "nhdr"], None),
        foreign("an OpenFOAM case, or a part of one", &[Lines(&["foamfile"])], &["foam"], None),
        foreign("an archive of NumPy arrays", &[], &["npz"], by("unzip FILE")),
        foreign("a spreadsheet", &[], &["xlsx", "xls", "ods"], by("libreoffice --headless --convert-to csv FILE")),
        foreign("G-code, which is made from a model", &[], &["gcode", "bgcode"], None),
    ]
};

/// These containers may hold one of the formats above, so they are named only if none of those matches.
#[rustfmt::skip]
const CONTAINERS: &[ForeignFormat] = {
    use Sign::*;
    &[
        foreign("a Blender file", &[Magic(b"BLENDER")], &[], None),
        foreign("an HDF5 file, such as CGNS or MED", &[Magic(b"\x89HDF")], &[], None),
        foreign("a netCDF file, such as Exodus", &[Magic(b"CDF\x01"), Magic(b"CDF\x02")], &[], None),
        foreign("a ZIP archive", &[Magic(b"PK\x03\x04")], &[], by("unzip FILE")),
        foreign("a Zstandard archive", &[Magic(b"\x28\xb5\x2f\xfd")], &[], by("zstd -dc FILE | hither -")),
        foreign("an XZ archive", &[Magic(b"\xfd7zXZ")], &[], by("xz -dc FILE | hither -")),
        foreign("a bzip2 archive", &[Magic(b"BZh")], &[], by("bzip2 -dc FILE | hither -")),
        foreign("a 7-Zip archive", &[Magic(b"7z\xbc\xaf")], &[], by("7z x FILE")),
        foreign("a PNG picture", &[Magic(b"\x89PNG")], &[], None),
        foreign("a JPEG picture", &[Magic(b"\xff\xd8\xff")], &[], None),
        foreign("a PDF document", &[Magic(b"%PDF")], &[], None),
        foreign("an XML file", &[Tag("<")], &[], None),
    ]
};

/// Scanners use these extensions for tables of points too, so only the content can tell the format.
const SHARED_EXTENSIONS: [&str; 2] = ["asc", "plt"];
/// Signs in a text are sought in this many of its first lines.
const LINES_SEARCHED: usize = 100;

/// Fails if the file is in a foreign format. `evidence` is the best that there is for a format that hither reads.
pub(super) fn refuse(head: &FileHead, evidence: Option<Evidence>) -> Result<(), Fault> {
    if evidence >= Some(Evidence::Length) {
        return Ok(());
    }
    if files::is_lfs_pointer(&head.trimmed) {
        return Err(Fault::LfsPointer);
    }
    if Sign::Tag("<html").is_in(head) || Sign::Tag("<!doctype html").is_in(head) {
        return Err(Fault::WebPage);
    }
    if is_wide_text(&head.bytes) {
        return Err(Fault::Foreign(
            "text in UTF-32, or in UTF-16 without a byte-order mark, and must be saved as UTF-8",
        ));
    }
    let has_its_name = |format: &&ForeignFormat| format.extensions.contains(&head.extension);
    let has_its_sign = |format: &&ForeignFormat| format.signs.iter().any(|sign| sign.is_in(head));
    let container = CONTAINERS.iter().find(has_its_sign);
    // The extension alone refuses no file whose content hints at a format that hither reads.
    let name_counts =
        (evidence < Some(Evidence::Hint) || container.is_some()) && !SHARED_EXTENSIONS.contains(&head.extension);
    let is_sure = |format: &&ForeignFormat| {
        has_its_name(format) && (has_its_sign(format) || (name_counts && format.signs.is_empty()))
    };
    let is_named = |format: &&ForeignFormat| name_counts && has_its_name(format);

    let (format, conversion) = if let Some(format) = FOREIGN.iter().find(is_sure) {
        (format, format.conversion)
    } else if let Some(format) = FOREIGN.iter().find(has_its_sign).or_else(|| FOREIGN.iter().find(is_named)) {
        (format, None)
    } else if let Some(container) = container {
        (container, container.conversion)
    } else {
        return Ok(());
    };
    Err(match conversion {
        Some(conversion) => Fault::Convertible { what: format.what, conversion },
        None => Fault::Foreign(format.what),
    })
}

impl Sign {
    fn is_in(self, head: &FileHead) -> bool {
        let has_line =
            |start: &&str| TextLines::new(&head.text).take(LINES_SEARCHED).any(|line| line.text.starts_with(start));
        match self {
            Self::Magic(magic) => head.trimmed.starts_with(magic),
            Self::Lines(starts) => starts.iter().all(has_line),
            Self::Test(test) => test(head),
            Self::Tag(tag) => head.is_text && head.text.starts_with('<') && head.text.contains(tag),
        }
    }
}

/// A zone that is packed by point, and has no elements, is a table with a row for each point.
fn is_tecplot_but_no_table(head: &FileHead) -> bool {
    let has_zone =
        TextLines::new(&head.text).take(LINES_SEARCHED).any(|it| it.text.starts_with("zone") && it.text.contains('='));
    if !has_zone {
        return false;
    }
    let text = head.text.replace(' ', "");
    let has_elements = ["=fe", ",e="].iter().any(|words| text.contains(words));
    let has_variables = Sign::Lines(&["variables"]).is_in(head);
    has_elements || (has_variables && !text.contains("=point"))
}

/// In UTF-16 and UTF-32, each ASCII character has one or three zero bytes beside it. The sample is longer than a binary
/// STL's header, which may be such text.
fn is_wide_text(bytes: &[u8]) -> bool {
    let sample = &bytes[..bytes.len().min(256)];
    let pairs_with_a_zero = sample.windows(2).filter(|pair| pair.contains(&0)).count();
    10 * pairs_with_a_zero > 9 * sample.len() && sample.windows(4).all(|four| four != [0; 4])
}
