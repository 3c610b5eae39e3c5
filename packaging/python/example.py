import geopandas
from shapely import LineString

import hdcarp

lines = [[(0, 0), (400, 0)], [(400, 0), (400, 300)], [(400, 300), (0, 0)]]
columns = {"name": ["High Street", "Mill Road", "Back Lane"], "priority": [1, 2, 2]}
streets = geopandas.GeoDataFrame(columns, geometry=[LineString(line) for line in lines], crs="EPSG:3857")
plan = hdcarp.solve(hdcarp.from_geodataframe(streets, vehicles=2), time_limit=1)
plan.save("report.html")
