NAME          WORKSHOP
 XU chairs    timber
 XU tables    varnish
 UL desks     _dummy_
 XL shelves   seating
ENDATA
