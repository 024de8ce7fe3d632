using DxNode.Engine.Commands;
using DxNode.Engine.Geography;
using DxNode.Engine.Lookups.Online;
using DxNode.Engine.Modules;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Lookups;

/// <summary>Fetches a newer country file. Only one that reads whole takes the place of the old.</summary>
internal sealed class CountryFileDownload(NodeContext context, Atlas atlas)
{
    private const string UsualAddress = "https://www.country-files.com/bigcty/cty.dat";
    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(2);

    private (Uri Address, WebService Service)? latest;

    public Command Declare() => new("get/prefixes [<web address>]", "Downloads the country file and puts it in force.", GetAsync)
    {
        Privilege = 9,
        Help = $"""
            It fetches {UsualAddress}
            unless you name another cty.dat, cty.csv or wpxloc.raw. A file that is
            faulty, cut short or older than the one in use changes nothing.
            For the crontab: 17 4 * * mon get/prefixes
            """,
    };

    private async Task GetAsync(Request request)
    {
        if (!Uri.TryCreate(request.Text is "" ? UsualAddress : request.Text, UriKind.Absolute, out var address)
            || address.Scheme is not ("http" or "https"))
        {
            throw request.Misuse();
        }

        var ending = Path.GetExtension(address.AbsolutePath).ToLowerInvariant();
        var name = CountryFiles.Names.FirstOrDefault(known => Path.GetExtension(known) == ending) ?? CountryFiles.Names[0];
        var service = ServiceAt(address);
        var bytes = await service.InTurnAsync(limit => service.AskAsync([], posts: false, answer => answer, limit));
        var inUse = atlas.Prefixes.Issued;
        atlas.Prefixes = await context.Background.RunAsync(() =>
        {
            var table = CountryFiles.Parse(TextFile.Of($"the downloaded {name}", bytes));
            if (table.IsPartial || table.Issued < inUse)
            {
                throw new RefusalException(
                    $"{table.Summary}\nIt is not taken, being {(table.IsPartial ? "incomplete" : "older than the file in use")}");
            }

            SyncedFile.Write(context.Settings.DataFile(name), bytes);
            return table;
        });
        context.Log.Info(atlas.Prefixes.Summary);
        request.Reply(atlas.Prefixes.Summary);
    }

    private WebService ServiceAt(Uri address)
    {
        if (latest?.Address != address)
        {
            latest = (address, new WebService(address.Host, address, TimeLimit, context.Loop, context.Log)
            {
                MostBytes = CountryFiles.MostMiB << 20,
                FollowsRedirects = true,
            });
        }

        return latest!.Value.Service;
    }
}
