# Sunward solar tracker
from sunward.app import run

run()
