//! The colours of marks on pictures.

use crate::colour::Rgb;

pub(in crate::app) const SELECTED: Rgb = [255, 214, 40];
pub(in crate::app) const MARKER: Rgb = [255, 40, 60];
pub(in crate::app) const PICKED_FACE: Rgb = [0, 150, 255];
pub(in crate::app) const SNAPPED: Rgb = [0, 200, 70];
pub(in crate::app) const FRONT: Rgb = [240, 70, 200];
pub(in crate::app) const BACK: Rgb = [20, 190, 230];
pub(in crate::app) const ON_PLANE: Rgb = [255, 214, 40];
pub(in crate::app) const OUTSIDE_NODE: Rgb = [110, 110, 110];
pub(in crate::app) const PLAN: Rgb = [175, 175, 175];
pub(in crate::app) const CUT: Rgb = [225, 225, 225];
pub(in crate::app) const EARLIER_CUT: Rgb = [120, 120, 120];
pub(in crate::app) const CONE: Rgb = [85, 85, 85];
pub(in crate::app) const CLIPPING_PLANE: Rgb = [135, 135, 100];
pub(in crate::app) const AXES: [Rgb; 3] = [[235, 70, 70], [70, 190, 70], [80, 130, 250]];
