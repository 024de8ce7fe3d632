using DxNode.Engine.Commands;
using DxNode.Engine.Geography;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

internal sealed class WatchCommands(UserStore users, Atlas atlas)
{
    private const int MostEntries = 100;

    public IEnumerable<Command> Declare() =>
    [
        new("set/watch <call>|<prefix>|<country number> ...", "Puts spots of these calls or countries first on radio.", AddAsync)
        {
            Help = $"""
                A prefix stands for its whole country. A call also matches its portable
                forms, and may have * and ?. Such spots may wait five minutes for the
                channel. Your filter still applies. The list takes {MostEntries} entries.
                """,
        },
        new("unset/watch all|<entry> ...", "Takes entries off your watch list.", RemoveAsync) { Aliases = ["set/nowatch"] },
        new("show/watch", "Shows your watch list.", request => Show(request, request.Session().User)),
    ];

    private static string[] EntriesOf(Request request) =>
        UserText.Words(request.Text.ToUpperInvariant().Replace(',', ' ')) is { Length: > 0 } words
            ? words
            : throw request.Misuse();

    private Task AddAsync(Request request)
    {
        var added = EntriesOf(request);
        if (Array.Find(added, entry => !WatchList.IsEntry(entry, atlas.Prefixes)) is { } wrong)
        {
            throw new RefusalException(
                $"Watch list not changed. '{UserText.Excerpt(wrong)}' is no call, known prefix or country number.");
        }

        string[] entries = [.. UserText.Words(request.Session().User.WatchList).Union(added)];
        return entries.Length <= MostEntries
            ? SaveAsync(request, entries)
            : throw new RefusalException($"Watch list not changed. It takes at most {MostEntries} entries.");
    }

    private Task RemoveAsync(Request request)
    {
        var (entries, removed) = (UserText.Words(request.Session().User.WatchList), EntriesOf(request));
        return removed is ["ALL"] ? SaveAsync(request, [])
            : removed.Except(entries).FirstOrDefault() is not { } absent ? SaveAsync(request, entries.Except(removed))
            : throw new RefusalException($"Watch list not changed. '{UserText.Excerpt(absent)}' is not on it.");
    }

    private async Task SaveAsync(Request request, IEnumerable<string> entries)
    {
        var text = string.Join(' ', entries);
        Show(request, await users.UpdateAsync(request.Session().Call, user => user with { WatchList = text }));
    }

    private void Show(Request request, User user)
    {
        var entries = UserText.Words(user.WatchList)
            .Select(entry => WatchList.CountryOf(entry, atlas.Prefixes) is { } country ? $"{entry} ({country.Name})" : entry);
        request.Reply(user.WatchList.Length == 0
            ? [request.Sender.Word("Your watch list is empty")]
            : Columns.Wrap([request.Sender.Word("Watching:"), .. entries]));
    }
}
