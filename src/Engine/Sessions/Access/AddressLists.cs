using DxNode.Engine.Commands;
using DxNode.Engine.Modules;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Access;

/// <summary>Reads the files of blocked addresses. They stay files, so that a new download replaces the old.</summary>
internal sealed class AddressLists(NodeContext context, BlockedNetworks blocks)
{
    public IEnumerable<EditedFile> Files(NodeSettings settings) =>
        AddressList.PathsIn(settings.DataDirectory) is var paths && paths.Count + blocks.Lists.Count > 0
            ? [.. paths.Select(path => new EditedFile(() => AddressList.Load(path).Summary)), new(LoadCommand: "load/badip")]
            : [];

    public Command Declare() => new("load/badip", "Reads the files of blocked addresses again.", ReloadAsync)
    {
        Privilege = 6,
        Help = """
            They are badip and badip.* in the data directory, and are read at each start.
            A line holds addresses or ranges, such as 192.0.2.7 or 192.0.2.0/24, and #
            starts a comment. What has gone from the files is no longer blocked.
            """,
    };

    public async Task StartAsync() => (await LoadAsync()).ForEach(context.Log.Warning);

    private async Task ReloadAsync(Request request)
    {
        var faults = await LoadAsync();
        request.Reply(blocks.Lists.Values.Select(list => list.Summary));
        if (faults.Count > 0)
        {
            throw new RefusalException(string.Join('\n', faults));
        }

        request.Reply(blocks.Lists.Count == 0 ? [$"There is no file badip or badip.* in {context.Settings.DataDirectory}"] : []);
    }

    /// <returns>A message for each faulty file. What was read from it earlier stays in force.</returns>
    private async Task<List<string>> LoadAsync()
    {
        var (earlier, lists, faults) = (blocks.Lists, new Dictionary<string, AddressList>(), new List<string>());
        foreach (var path in await context.Background.RunAsync(() => AddressList.PathsIn(context.Settings.DataDirectory)))
        {
            try
            {
                lists[path] = await context.Background.RunAsync(() => AddressList.Load(path));
            }
            catch (RefusalException fault)
            {
                var isKept = earlier.TryGetValue(path, out var kept) && lists.TryAdd(path, kept);
                faults.Add($"{fault.Message}; {(isKept ? "the list read earlier stays in force" : "the file is not used")}");
            }
        }

        blocks.Replace(lists);
        return faults;
    }
}
