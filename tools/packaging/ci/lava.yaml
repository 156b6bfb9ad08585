# SPDX-License-Identifier: GPL-2.0
#
# An example test definition for LAVA. The image under test has blkgen's tools and module.
metadata:
  format: Lava-Test Test Definition 1.0
  name: blkgen
  description: Runs a blkgen plan on a scratch device and compares it with a baseline
  os: [debian]
  scope: [functional, performance]

params:
  # The job must name it. Its data is overwritten.
  DEVICE: ""
  PLAN: smoke
  # The results folder of an earlier run on the same kind of machine.
  BASELINE: /var/lib/blkgen/baseline
  RESULTS: results
  THRESHOLD: 5%
  GATE: /usr/share/blkgen/ci/gate

run:
  steps:
    - export THRESHOLD
    - status=0
    - '"$GATE" "$BASELINE" "$RESULTS" "$PLAN" --device "$DEVICE" --yes >blkgen.tap || status=$?'
    - cat blkgen.tap
    # LAVA takes no spaces in a name.
    - >-
      sed -n 's/^ok [0-9]* \(.*\) # SKIP.*/skip \1/p; s/^ok [0-9]* /pass /p;
      s/^not ok [0-9]* /fail /p' blkgen.tap >blkgen.cases
    - >-
      while read -r result name; do
      lava-test-case "$(printf %s "$name" | tr -cs 'A-Za-z0-9.' -)" --result "$result" </dev/null;
      done <blkgen.cases
    - case $status in 0) result=pass ;; 4) result=skip ;; *) result=fail ;; esac
    - lava-test-case gate --result $result
