using DxNode.Engine.Filters;
using DxNode.Engine.Storage;

namespace DxNode.Engine.Network.Partners;

/// <summary>The partners of the configuration file, with what the sysop has since set by command laid over them.</summary>
internal sealed class PartnerBook
{
    public const string Type = "type";
    public const string Isolated = "isolated";
    public const string PingSeconds = "ping_seconds";
    public const string Obscount = "obscount";
    public const string Privilege = "privilege";

    private readonly Database database;
    private readonly Dictionary<(string Call, string Setting), string> settings;
    private Dictionary<string, Partner> configured;
    private Dictionary<string, Partner> partners;

    public PartnerBook(Database database, IEnumerable<Partner> configured)
    {
        (this.database, this.configured) = (database, configured.ToDictionary(partner => partner.Call));
        settings = database.Load(sql => sql.List(
            row => ((row.GetString(0), row.GetString(1)), Checked(row.GetString(1), row.GetString(2))),
            "SELECT call, setting, value FROM partner_settings")).ToDictionary();
        partners = Combine();
    }

    /// <summary>Raised with a call whose settings may have changed, and those before and after. Null is no partner.</summary>
    public event Action<string, Partner?, Partner?>? Changed;

    public IEnumerable<Partner> All => partners.Values.OrderBy(partner => partner.Call);

    public static string HopsSetting(FilterKind kind) => $"hops_{kind.Name}";

    public Partner? Find(string call) => partners.GetValueOrDefault(call);

    public bool IsConfigured(string call) => configured.ContainsKey(call);

    /// <summary>The hop count that set/hops has given a node, or <c>node_default</c>, for one kind of traffic.</summary>
    public int? HopsOf(string owner, FilterKind kind) => settings.Count == 0 ? null : Number(owner, HopsSetting(kind));

    /// <param name="value">Null removes the setting.</param>
    public async Task SetAsync(string call, string setting, object? value)
    {
        var text = value?.ToString()?.ToLowerInvariant();
        await database.SaveAsync(sql => text is null
            ? sql.Execute("DELETE FROM partner_settings WHERE call = ?1 AND setting = ?2", call, setting)
            : sql.Execute("REPLACE INTO partner_settings VALUES (?1, ?2, ?3)", call, setting, text));
        if (text is null)
        {
            settings.Remove((call, setting));
        }
        else
        {
            settings[(call, setting)] = text;
        }

        Recombine([call]);
    }

    /// <summary>Takes the configuration's partners anew.</summary>
    public void Configure(IEnumerable<Partner> next)
    {
        (var earlier, configured) = (configured, next.ToDictionary(partner => partner.Call));
        Recombine([.. earlier.Keys.Union(configured.Keys)]);
    }

    // Throws for a stored value that would fail later, so that its row is left out.
    private static string Checked(string setting, string value)
    {
        _ = setting switch
        {
            Type => Enum.Parse<NodeType>(value, ignoreCase: true),
            Isolated => bool.Parse(value),
            PingSeconds or Obscount or Privilege or ['h', 'o', 'p', 's', '_', ..] => int.Parse(value),
            _ => (object)value,
        };
        return value;
    }

    private void Recombine(List<string> calls)
    {
        (var before, partners) = (partners, Combine());
        calls.ForEach(call => Changed?.Invoke(call, before.GetValueOrDefault(call), Find(call)));
    }

    private int? Number(string call, string setting) =>
        settings.TryGetValue((call, setting), out var text) ? int.Parse(text) : null;

    private Dictionary<string, Partner> Combine() => settings.Keys.Where(key => key.Setting == Type).Select(key => key.Call)
        .Union(configured.Keys)
        .Select(call => configured.GetValueOrDefault(call) ?? new Partner(call) { Privilege = 0 })
        .ToDictionary(partner => partner.Call, partner => partner with
        {
            Type = settings.TryGetValue((partner.Call, Type), out var type)
                ? Enum.Parse<NodeType>(type, ignoreCase: true)
                : partner.Type,
            IsIsolated = settings.TryGetValue((partner.Call, Isolated), out var isolated)
                ? bool.Parse(isolated)
                : partner.IsIsolated,
            PingInterval = Number(partner.Call, PingSeconds) is { } seconds
                ? TimeSpan.FromSeconds(seconds)
                : partner.PingInterval,
            Obscount = Number(partner.Call, Obscount) ?? partner.Obscount,
            Privilege = Number(partner.Call, Privilege) ?? partner.Privilege,
        });
}
