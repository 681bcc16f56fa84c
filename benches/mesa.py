"""Mesa's llvmpipe, through OSMesa (Debian: libosmesa6): the peer on small meshes and large pictures."""

import ctypes as c
import math
import statistics
import time

import numpy as np
from meshes import Camera, Mesh, Texture

RGBA, UNSIGNED_BYTE, UNSIGNED_INT, FLOAT = 0x1908, 0x1401, 0x1405, 0x1406
TRIANGLES, MODELVIEW, PROJECTION, COLOUR_AND_DEPTH = 4, 0x1700, 0x1701, 0x4100
DEPTH_TEST, CULL_FACE, LIGHTING, LIGHT0, DITHER = 0xB71, 0xB44, 0xB50, 0x4000, 0xBD0
VERTEX_ARRAY, NORMAL_ARRAY = 0x8074, 0x8075
ARRAY_BUFFER, ELEMENT_ARRAY_BUFFER, STATIC_DRAW = 0x8892, 0x8893, 0x88E4
TEXTURE_2D, TEXTURE_COORD_ARRAY, GENERATE_MIPMAP, MIN_FILTER, TRILINEAR = 0xDE1, 0x8078, 0x8191, 0x2801, 0x2703
CULLED = {"front": 0x404, "back": 0x405, "both": 0x408}

gl = c.CDLL("libOSMesa.so.8")
gl.OSMesaCreateContextExt.restype = c.c_void_p


def address(array: np.ndarray) -> c.c_void_p:
    return c.c_void_p(array.ctypes.data)


class Canvas:
    def __init__(self, width: int, height: int, cull: str) -> None:
        self.width, self.height = width, height
        self.pixels = np.zeros((height, width, 4), np.uint8)
        self.context = c.c_void_p(gl.OSMesaCreateContextExt(RGBA, 24, 0, 0, None))
        gl.OSMesaMakeCurrent(self.context, address(self.pixels), UNSIGNED_BYTE, width, height)
        gl.glEnable(DEPTH_TEST)
        gl.glDisable(DITHER)
        if cull != "none":
            gl.glEnable(CULL_FACE)
            gl.glCullFace(CULLED[cull])

    def __enter__(self) -> "Canvas":
        return self

    def __exit__(self, *_: object) -> None:
        gl.OSMesaDestroyContext(self.context)

    def upload(self, kind: int, array: np.ndarray) -> None:
        array, name = np.ascontiguousarray(array), c.c_uint()
        gl.glGenBuffers(1, c.byref(name))
        gl.glBindBuffer(kind, name)
        gl.glBufferData(kind, c.c_ssize_t(array.nbytes), address(array), STATIC_DRAW)

    def bind(self, texture: Texture) -> None:
        self.upload(ARRAY_BUFFER, texture.coordinates.astype("f4"))
        gl.glTexCoordPointer(2, FLOAT, 0, None)
        gl.glEnableClientState(TEXTURE_COORD_ARRAY)
        gl.glEnable(TEXTURE_2D)
        gl.glTexParameteri(TEXTURE_2D, GENERATE_MIPMAP, 1)
        gl.glTexParameteri(TEXTURE_2D, MIN_FILTER, TRILINEAR)
        texels = np.ascontiguousarray(texture.rgba[::-1])
        gl.glTexImage2D(TEXTURE_2D, 0, RGBA, texels.shape[1], texels.shape[0], 0, RGBA, UNSIGNED_BYTE, address(texels))

    def begin(self, camera: Camera) -> None:
        top = camera.near * math.tan(math.radians(camera.fov / 2))
        right = top * self.width / self.height
        gl.glMatrixMode(PROJECTION)
        gl.glLoadIdentity()
        gl.glFrustum(*map(c.c_double, (-right, right, -top, top, camera.near, camera.far)))
        back = (camera.eye - camera.target) / np.linalg.norm(camera.eye - camera.target)
        side = np.cross([0, 1, 0], back) / np.linalg.norm(np.cross([0, 1, 0], back))
        view = np.eye(4)
        view[:3, :3] = side, np.cross(back, side), back
        view[:3, 3] = -view[:3, :3] @ camera.eye
        columns = view.T.copy()
        gl.glMatrixMode(MODELVIEW)
        gl.glLoadMatrixd(address(columns))
        gl.glClear(COLOUR_AND_DEPTH)


def frame_ms(mesh: Mesh, cameras: list[Camera], width: int, height: int, texture: Texture | None = None) -> float:
    """The median time of a lit frame, from indexed vertex buffers with back faces culled."""
    with Canvas(width, height, "back") as canvas:
        canvas.upload(ARRAY_BUFFER, mesh.points.astype("f4"))
        gl.glVertexPointer(3, FLOAT, 0, None)
        canvas.upload(ARRAY_BUFFER, mesh.normals.astype("f4"))
        gl.glNormalPointer(FLOAT, 0, None)
        if texture:
            canvas.bind(texture)
        canvas.upload(ELEMENT_ARRAY_BUFFER, mesh.faces.astype("u4"))
        gl.glEnableClientState(VERTEX_ARRAY)
        gl.glEnableClientState(NORMAL_ARRAY)
        gl.glEnable(LIGHTING)
        gl.glEnable(LIGHT0)
        times = []
        for camera in cameras[:1] + cameras:  # the extra first frame compiles the shaders
            canvas.begin(camera)
            start = time.perf_counter()
            gl.glDrawElements(TRIANGLES, mesh.faces.size, UNSIGNED_INT, None)
            gl.glFinish()
            times.append(time.perf_counter() - start)
        assert canvas.pixels.any(), "llvmpipe drew nothing"
    return statistics.median(times[1:]) * 1e3
