"""The demo page. PyScript runs main.py, which starts one module for each view."""
