#!/usr/bin/env bash
# Prints the project's version, from the top of the sources.
sed -n 's/^version = "\(.*\)"$/\1/p' pyproject.toml
