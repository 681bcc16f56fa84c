"""Times VTK's export of an SVG through GL2PS, which is what ParaView does."""

import time
from pathlib import Path

import vtk
from meshes import Camera


def seconds(ply: Path, camera: Camera, prefix: Path) -> float:
    """From reading the file to the end of the export. The sort is GL2PS's quickest, the painter's, which is not exact."""
    start = time.perf_counter()
    reader, mapper, actor, renderer = vtk.vtkPLYReader(), vtk.vtkPolyDataMapper(), vtk.vtkActor(), vtk.vtkRenderer()
    reader.SetFileName(str(ply))
    mapper.SetInputConnection(reader.GetOutputPort())
    actor.SetMapper(mapper)
    renderer.AddActor(actor)
    eye = renderer.GetActiveCamera()
    eye.SetPosition(*camera.eye)
    eye.SetFocalPoint(*camera.target)
    eye.SetViewAngle(45)
    renderer.ResetCameraClippingRange()

    window = vtk.vtkOSOpenGLRenderWindow()
    window.SetSize(800, 600)
    window.AddRenderer(renderer)
    exporter = vtk.vtkGL2PSExporter()
    exporter.SetRenderWindow(window)
    exporter.SetFileFormatToSVG()
    exporter.SetSortToSimple()
    exporter.CompressOff()
    exporter.SetFilePrefix(str(prefix))
    exporter.Write()
    return time.perf_counter() - start
