"""Ways from one orbit to another: routes, plane splits, split burns and phasing."""
