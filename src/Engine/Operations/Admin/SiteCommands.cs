using DxNode.Engine.Commands;
using DxNode.Engine.Geography;
using DxNode.Engine.Logging;
using DxNode.Engine.Storage;

namespace DxNode.Engine.Admin;

/// <summary>Where the node is. What is set here lasts, and beats the configuration.</summary>
internal sealed class SiteCommands
{
    private readonly NodeSettings settings;
    private readonly Database database;
    private string? configured;
    private Site? stored;

    public SiteCommands(NodeSettings settings, Database database, Log log)
    {
        (this.settings, this.database, configured) = (settings, database, settings.Locator);
        Apply(database.Load(sql => sql.List<Site?>(
            row => new Site(row.GetString(0), new Position(row.GetDouble(1), row.GetDouble(2))),
            "SELECT locator, latitude, longitude FROM node_site")).FirstOrDefault());
        if (configured is not null && settings.Locator != configured)
        {
            log.Info($"The locator is {settings.Locator}, as set by command, and not {configured}; unset/sys_qra undoes that");
        }
    }

    public IEnumerable<Command> Declare() =>
    [
        new("set/sys_qra <locator>", "Stores the node's locator, in place of the configuration's.", SetLocatorAsync)
        {
            Privilege = 9,
        },
        new("set/sys_location <deg> <min> <N|S> <deg> <min> <E|W>", "Stores the node's position, and its locator too.", SetAsync)
        {
            Privilege = 9,
        },
        new("unset/sys_qra", "Goes back to the locator in the configuration.", request => StoreAsync(request, null))
        {
            Privilege = 9,
            Aliases = ["unset/sys_location"],
        },
    ];

    /// <summary>Takes the configuration's locator anew.</summary>
    public void Configure(string? locator)
    {
        configured = locator;
        Apply(stored);
    }

    private void Apply(Site? site) =>
        (stored, settings.Locator, settings.Position) = (site, site?.Locator ?? configured, site?.Position);

    private Task SetLocatorAsync(Request request)
    {
        var (locator, centre) = Position.ParseLocator(request.RequiredText());
        return StoreAsync(request, new Site(locator, centre));
    }

    private Task SetAsync(Request request)
    {
        var position = Position.ParseDegreesAndMinutes(request.RequiredText());
        return StoreAsync(request, new Site(position.Locator, position));
    }

    private async Task StoreAsync(Request request, Site? site)
    {
        await database.SaveAsync(sql => site is var (locator, at)
            ? sql.Execute("REPLACE INTO node_site VALUES (1, ?1, ?2, ?3)", locator, at.Latitude, at.Longitude)
            : sql.Execute("DELETE FROM node_site"));
        Apply(site);
        request.Reply(
            settings.Position is { } now ? $"{settings.Call} is at {now} ({settings.Locator})" : "The node has no locator");
    }

    private sealed record Site(string Locator, Position Position);
}
