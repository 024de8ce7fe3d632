"""For each line "LINE1|LINE2|LATITUDE|LONGITUDE|DATE", prints PyEphem's longitude below it, azimuth, elevation and km."""
import math
import sys

import ephem

for line in sys.stdin:
    observer = ephem.Observer()
    first, second, observer.lat, observer.lon, observer.date = line.strip().split("|")
    observer.pressure = 0
    satellite = ephem.readtle("satellite", first, second)
    satellite.compute(observer)
    print(*map(math.degrees, (satellite.sublong, satellite.az, satellite.alt)), satellite.range / 1000)
