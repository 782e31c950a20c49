import sys
from pathlib import Path

from tests.comparisons import PAGE, TABLE, comparisons, table_of

table = table_of(comparisons(Path(sys.argv[1])))
PAGE.write_text(TABLE.sub(lambda _: table, PAGE.read_text("utf-8")), "utf-8")
print(table)
