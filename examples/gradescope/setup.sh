#!/usr/bin/env bash
# Zip this file, run_autograder, your tests/ and the wheel that `pip wheel --no-deps .` makes of cfc.
set -euo pipefail
apt-get install -y python3.11 python3.11-venv
python3.11 -m venv /autograder/venv
/autograder/venv/bin/pip install /autograder/source/cfc_diagnose-*.whl
