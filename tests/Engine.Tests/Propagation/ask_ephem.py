"""For each line "Sun|Moon LATITUDE LONGITUDE UNIX-TIME", prints what PyEphem makes of it: rise and set in seconds of that
UTC day (or -), azimuth, elevation, lit fraction and km. Rise and set follow the almanacs: upper limb, 34' of refraction."""
import math
import sys

import ephem

UNIX_EPOCH = ephem.Date("1970/1/1")
HORIZON = ephem.degrees("-0:34")


def is_up(observer, body, date):
    observer.date = date
    body.compute(observer)
    return body.alt + body.radius > HORIZON


def scan(observer, body, midnight, rising):
    """next_rising assumes a daily circle, which fails near the poles. There the positions are searched instead."""
    step = 5 * ephem.minute
    ups = [is_up(observer, body, midnight + i * step) for i in range(289)]
    for i in range(288):
        if ups[i] != rising and ups[i + 1] == rising:
            early, late = midnight + i * step, midnight + (i + 1) * step
            while late - early > ephem.second / 2:
                middle = (early + late) / 2
                early, late = (early, middle) if is_up(observer, body, middle) == rising else (middle, late)
            return late
    return math.inf


def event(observer, body, midnight, rising):
    if abs(math.degrees(observer.lat)) > 60:
        date = scan(observer, body, midnight, rising)
    else:
        date = (observer.next_rising if rising else observer.next_setting)(body, start=midnight)
    return f"{(date - midnight) * 86400:.1f}" if date < midnight + 1 else "-"


for line in sys.stdin:
    name, latitude, longitude, unix = line.split()
    body, observer = getattr(ephem, name)(), ephem.Observer()
    observer.lat, observer.lon, observer.pressure, observer.horizon = latitude, longitude, 0, HORIZON
    midnight = UNIX_EPOCH + int(unix) // 86400
    events = [event(observer, body, midnight, rising) for rising in (True, False)]
    observer.date = UNIX_EPOCH + int(unix) / 86400
    body.compute(observer)
    km = body.earth_distance * ephem.meters_per_au / 1000
    print(*events, math.degrees(body.az), math.degrees(body.alt), body.phase / 100, km)
