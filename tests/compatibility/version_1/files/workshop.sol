# model: workshop.mps
# status: optimal
# objective: 4520.0
# bound: 4520.0
chairs 48.0
tables 12.0
desks 10.0
shelves 16.0
