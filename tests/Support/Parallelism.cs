// Many tests wait on real time for a radio channel, so more run at once than there are cores.
[assembly: Parallelize(Workers = 4, Scope = ExecutionScope.MethodLevel)]
