//! Files that people take for models, and that hither does not read. Each is named, with a command that converts it.

use super::signatures::FileHead;
use crate::load::error::Fault;
use crate::load::source::files;

/// `FILE` stands for the file's name.
const ASSIMP: &str = "assimp export FILE out.glb";
const MESHIO: &str = "meshio convert FILE out.vtu";
const GMSH: &str = "gmsh FILE -2 -o out.stl";
const PDAL: &str = "pdal translate FILE out.laz";
const SPLAT_TRANSFORM: &str = "splat-transform FILE out.ply";
const BLENDER: &str = "blender -b FILE --python-expr \"import bpy; bpy.ops.export_scene.gltf(filepath='out.glb')\"";
const USD: &str = "blender -b --python-expr \"import bpy, sys; bpy.ops.wm.read_factory_settings(use_empty=True); \
    bpy.ops.wm.usd_import(filepath=sys.argv[-1]); bpy.ops.export_scene.gltf(filepath='out.glb')\" -- FILE";
const PYVISTA: &str =
    "python -c \"import pyvista, sys; pyvista.read(sys.argv[1]).cast_to_unstructured_grid().save('out.vtu')\" FILE";

struct ForeignFormat {
    what: &'static str,
    /// How its files may begin.
    magic: &'static [&'static [u8]],
    extensions: &'static [&'static str],
    /// Empty if no command makes a model of it.
    command: &'static str,
}

const fn foreign(
    what: &'static str,
    magic: &'static [&'static [u8]],
    extensions: &'static [&'static str],
    command: &'static str,
) -> ForeignFormat {
    ForeignFormat { what, magic, extensions, command }
}

/// Those that only their names tell come before the containers that they are kept in.
#[rustfmt::skip]
const FOREIGN: &[ForeignFormat] = &[
    foreign("an FBX file", &[b"Kaydara FBX", b"; FBX"], &["fbx"], ASSIMP),
    foreign("a COLLADA file", &[], &["dae"], ASSIMP),
    foreign("an AMF file", &[], &["amf"], ASSIMP),
    foreign("a 3DS file", &[], &["3ds"], ASSIMP),
    foreign("an X3D file", &[], &["x3d"], ASSIMP),
    foreign("a DXF drawing", &[], &["dxf"], ASSIMP),
    foreign("an IFC building", &[], &["ifc"], ASSIMP),
    foreign("a VRML file", &[b"#VRML"], &["wrl"], "meshlabserver -i FILE -o out.ply"),
    foreign("a STEP file", &[b"ISO-10303"], &["step", "stp"], GMSH),
    foreign("an IGES file", &[], &["iges", "igs"], GMSH),
    foreign("an OpenSCAD program", &[], &["scad"], "openscad -o out.stl FILE"),
    foreign("a Blender file", &[b"BLENDER"], &["blend"], BLENDER),
    foreign("a USD file", &[b"PXR-USDC", b"#usda"], &["usd", "usda", "usdc", "usdz"], USD),
    foreign("an E57 point cloud", &[b"ASTM-E57"], &["e57"], PDAL),
    foreign("a PTX scan", &[], &["ptx"], PDAL),
    foreign("a file of compressed splats", &[b"NGSP"], &["spz", "sog", "ksplat"], SPLAT_TRANSFORM),
    foreign("a Gmsh mesh", &[b"$MeshFormat"], &["msh"], MESHIO),
    foreign("an Abaqus mesh", &[b"*Heading", b"*HEADING"], &["inp"], MESHIO),
    foreign("a Medit mesh", &[b"MeshVersionFormatted"], &["mesh", "meshb"], MESHIO),
    foreign("a Nastran mesh", &[], &["bdf", "nas"], MESHIO),
    foreign("an SU2 mesh", &[b"NDIME="], &["su2"], MESHIO),
    foreign("an XDMF file", &[], &["xdmf", "xmf"], MESHIO),
    foreign("a CGNS or MED file", &[], &["cgns", "med"], MESHIO),
    foreign("an Exodus file", &[], &["e", "exo", "ex2"], MESHIO),
    foreign("a VTKHDF file", &[], &["vtkhdf"], PYVISTA),
    foreign("an OpenFOAM case", &[], &["foam"], "foamToVTK"),
    foreign("an archive of NumPy arrays", &[], &["npz"], "unzip FILE"),
    foreign("a spreadsheet", &[], &["xlsx", "xls", "ods"], "libreoffice --headless --convert-to csv FILE"),
    foreign("G-code, which is made from a model", &[], &["gcode", "bgcode"], ""),
    foreign("an HDF5 file, such as CGNS or MED", &[b"\x89HDF"], &[], MESHIO),
    foreign("a netCDF file, such as Exodus", &[b"CDF\x01", b"CDF\x02"], &[], MESHIO),
    foreign("a ZIP archive", &[b"PK\x03\x04"], &[], "unzip FILE"),
    foreign("a Zstandard archive", &[b"\x28\xb5\x2f\xfd"], &[], "zstd -dc FILE | hither -"),
    foreign("an XZ archive", &[b"\xfd7zXZ"], &[], "xz -dc FILE | hither -"),
    foreign("a bzip2 archive", &[b"BZh"], &[], "bzip2 -dc FILE | hither -"),
    foreign("a 7-Zip archive", &[b"7z\xbc\xaf"], &[], "7z x FILE"),
    foreign("a PNG picture", &[b"\x89PNG"], &[], ""),
    foreign("a JPEG picture", &[b"\xff\xd8\xff"], &[], ""),
    foreign("a PDF document", &[b"%PDF"], &[], ""),
];

/// How much a file's name counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NameCounts {
    /// Its content suggests a format that hither reads.
    No,
    Yes,
}

/// Fails if the file is one of them.
pub(super) fn refuse(head: &FileHead, name_counts: NameCounts) -> Result<(), Fault> {
    let start = head.bytes.trim_ascii_start();
    if files::is_lfs_pointer(start) {
        return Err(Fault::LfsPointer);
    }
    let is_xml = start.starts_with(b"<") && head.is_text;
    if start.starts_with(b"<") && (head.text.contains("<html") || head.text.contains("<!doctype html")) {
        return Err(Fault::WebPage);
    }
    let is_it = |format: &&ForeignFormat| {
        let has_its_name = name_counts == NameCounts::Yes && format.extensions.contains(&head.extension);
        has_its_name || format.magic.iter().any(|magic| start.starts_with(magic))
    };
    match FOREIGN.iter().find(is_it) {
        Some(&ForeignFormat { what, command: "", .. }) => Err(Fault::Foreign(what)),
        Some(&ForeignFormat { what, command, .. }) => Err(Fault::Convertible { what, command }),
        None if is_xml => Err(Fault::Convertible { what: "an XML file, such as COLLADA or AMF", command: ASSIMP }),
        None => Ok(()),
    }
}
