title: skatelib
author: the skatelib contributors
copyright: "2026"
only_build_toc_files: true

# `skatelib build` executes the chapters with papermill and hands over finished pages.
execute:
  execute_notebooks: "off"

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

html:
  home_page_in_navbar: true

repository:
  url: ""

sphinx:
  config:
    # Jupyter Book's defaults, less Thebe, which raises a script error, and with MathJax bundled.
    extensions:
      - jupyter_book
      - myst_nb
      - sphinx-mathjax-offline
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_external_toc
      - skatelib.site.links
      - skatelib.site.speed
    # Each page counts its equations from 1, as its notebook and report do.
    math_numfig: false
    math_eqref_format: "{number}"
    myst_heading_anchors: 3
    html_copy_source: false
    # Excerpts are fetched from other pages, which a browser refuses for a book opened from disk.
    html_show_search_summary: false
    html_theme_options:
      use_download_button: false
      use_fullscreen_button: false
      home_page_in_toc: true
      navbar_persistent: []
