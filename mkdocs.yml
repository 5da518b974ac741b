site_name: recipsim
site_description: A simulator of reciprocating pumps and their pipes
site_dir: site

theme:
  name: readthedocs
  highlightjs: false  # it would be loaded from the network

plugins:
  - search

# With --strict, each of these fails the build.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

extra_css:
  - tables.css

exclude_docs: "*.py"

nav:
  - Home: index.md
  - Glossary: glossary.md
  - Tutorials:
      - tutorials/first-pump.md
      - tutorials/design-review.md
      - tutorials/real-pump.md
      - tutorials/diagnosis.md
      - tutorials/centrifugal-pump.md
      - tutorials/surge.md
  - How-to guides:
      - how-to/app.md
      - how-to/notebooks.md
      - how-to/working.md
      - how-to/datasheet.md
      - how-to/other-strokes.md
      - how-to/review.md
      - how-to/sweeps.md
      - how-to/pulsation.md
      - how-to/size-a-vessel.md
      - how-to/measured-traces.md
      - how-to/faults.md
      - how-to/solve.md
      - how-to/select-a-pump.md
      - how-to/muds.md
      - how-to/epanet.md
      - how-to/controls.md
      - how-to/report.md
      - how-to/add-a-device.md
  - Devices:
      - devices/tank.md
      - devices/junction.md
      - devices/vessel.md
      - devices/surge_tank.md
      - devices/accumulator.md
      - devices/air_valve.md
      - devices/relief_valve.md
      - devices/anechoic_end.md
      - devices/pipe.md
      - devices/valve.md
      - devices/back_pressure_valve.md
      - devices/check_valve.md
      - devices/orifice.md
      - devices/reciprocating_pump.md
      - devices/rotodynamic_pump.md
      - devices/turbine.md
  - Reference:
      - reference/case-file.md
      - reference/liquids.md
      - reference/commands.md
      - reference/python.md
      - reference/results.md
      - reference/hdf5.md
      - reference/tables.md
      - reference/recordings.md
      - reference/diagnosis.md
      - reference/validation.md
      - reference/benchmarks.md
  - Theory:
      - theory/reciprocating-pumps.md
      - theory/separation.md
      - theory/steady-flow.md
      - theory/time-domain.md
      - theory/periodic-state.md
  - Development:
      - contributing.md
