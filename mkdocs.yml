# The manual as a site: pip install -e '.[docs]', then `mkdocs serve` or `mkdocs build --strict`.
site_name: cdlogic
use_directory_urls: false # so that the built pages open from the disk
exclude_docs: |
  *.py
  __pycache__/

not_in_nav: /repository/

nav:
  - Start:
      - Overview: index.md
      - tdl-tutorial.md
      - tutorial.md
      - coming-from.md
      - repository/notebooks/README.md
  - Grammar engineers:
      - notation.md
      - tdl.md
      - chart-mapping.md
      - idioms.md
      - fcfg.md
      - why.md
      - show.md
      - chart.md
      - semantics.md
      - generation.md
      - corpus-runs.md
      - ranking.md
      - treebanking.md
      - factoring.md
  - Linguists in notebooks:
      - pictures.md
      - residue.md
      - ask.md
      - patterns.md
  - Linguists with text:
      - lattices.md
      - open-text.md
      - local-grammars.md
      - inflection.md
  - Parser writers:
      - quasi-trees.md
      - xml.md
  - Reference:
      - Commands:
          - Overview: commands.md
      - Python API:
          - Overview: api.md
      - formats.md
      - limits.md
      - benchmarks.md
  - Contributors:
      - repository/CONTRIBUTING.md
      - architecture.md
      - testing.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  highlightjs: false # it would come from a CDN, and a page loads nothing from elsewhere
  navigation_depth: 3
extra_css: [site/style.css]

markdown_extensions:
  - pymdownx.highlight:
      noclasses: true
  - pymdownx.superfences
  - toc

hooks:
  - docs/site/repository.py
  - docs/site/references.py

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            allow_inspection: false
            docstring_options: { warn_missing_types: false, returns_multiple_items: false }
            docstring_section_style: list
            extensions: [docs/site/docstrings.py]
            inherited_members: true
            show_bases: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            separate_signature: true
