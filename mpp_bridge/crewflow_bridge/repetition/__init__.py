"""Finds the block of a plan in which the same works repeat from unit to unit."""

UNIT_RULES = "outline[:N], heading:N, task, code:NAME, field:NAME, id[:N], name, pattern:RE, repeat"
WORK_RULES = "name, heading, id, code:NAME, field:NAME"
