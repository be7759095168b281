#!/bin/sh
# Writes a crate for each specification. They share one runtime, so CUDD is compiled once.
set -eu
cd "$(dirname "$0")"
for name in bridge rover; do
    "${SPECC:-specc}" build "specs/$name.slugs" --name "$name" --output "solvers/$name" --runtime solvers/runtime
done
