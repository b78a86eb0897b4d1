"""Every symbol of the workbook, under the name that the chapters type."""

from asp_lib.symbols.design import *
from asp_lib.symbols.loads import *
from asp_lib.symbols.operation import *
from asp_lib.symbols.reactor import *
from asp_lib.symbols.settler import *
from asp_lib.symbols.sludge import *
from asp_lib.symbols.step_aeration import *
from asp_lib.symbols.volatile_decay import *
