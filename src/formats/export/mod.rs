//! Views of a plan for GIS, drivers and dispatchers.
