"""For each line "LINE1|LINE2|MINUTES MINUTES ...", prints python-sgp4's x,y,z in km at each time after the epoch, or - where
it reports an error."""
import sys

from sgp4.api import Satrec

for line in sys.stdin:
    first, second, times = line.split("|")
    satellite = Satrec.twoline2rv(first, second)
    states = (satellite.sgp4_tsince(float(minutes)) for minutes in times.split())
    print(*("-" if error else ",".join(map(str, position)) for error, position, _ in states))
