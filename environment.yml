# conda env create -f environment.yml && conda activate acodsa && acodsa book
name: acodsa
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -c constraints.txt
      - -e .[dev]
