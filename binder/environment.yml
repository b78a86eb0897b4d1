# Binder reads only binder/environment.yml, so the two files are kept identical.
name: asp-workbook
channels:
  - conda-forge
dependencies:
  - python=3.12
  - anywidget>=0.9.18,<1
  - charset-normalizer>=3.3,<4
  - ipywidgets>=8.1.7,<9
  - jinja2>=3.1,<4
  - jupyterlab>=4.4.9,<5
  - jupytext>=1.17,<2
  - markdown-it-py>=3
  - markupsafe>=2.1
  - matplotlib-base>=3.10,<4
  - mdit-py-plugins>=0.4
  - nbval>=0.11,<0.12
  - numpy>=2.0,<3
  - openpyxl>=3.1,<4
  - pandas>=2.2,<4
  - pillow>=10.1
  - pint>=0.24.4,<1
  - scipy>=1.13,<2
  - sympy>=1.14,<1.15
  - pip
  - pip:
      - jupyterlab-deck>=0.2,<0.3
