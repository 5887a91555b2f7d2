/* Takes the place of mdb's write operations, online and in the offline tools. */
#ifndef GSER_OVERLAY_WRITES_H
#define GSER_OVERLAY_WRITES_H

#include "slapd/slapd.h"

BI_op_func write_add, write_modify, write_rename, write_delete;
BI_tool_entry_put tool_put;
BI_tool_entry_modify tool_modify;
BI_tool_entry_reindex tool_reindex;

#endif
