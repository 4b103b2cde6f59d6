"""`python -m deploy.training URL`"""

import sys

from deploy.training.process import main

main(sys.argv[1])
