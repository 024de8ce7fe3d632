using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli.Card;

/// <summary>All that follows from one dxnode.txt. Making it writes nothing.</summary>
internal sealed class CardPlan
{
    /// <param name="own">The node's configuration so far, or null on a new card.</param>
    /// <param name="root">Where the file system starts, for a test.</param>
    public CardPlan(CardFile card, TextFile? own, string data, string root)
    {
        var devices = new CardDevices(card, root);
        Node = new CardConfiguration(card, own, data, devices.Tnc);
        (string Name, string? Text)[] files =
        [
            ("hostname", HostName(Node.Call) + "\n"),
            ("unedited", Node.IsUnedited ? "" : null),
            ("direwolf.conf", devices.Direwolf),
            ("gpsd", devices.Gpsd),
            ("wpa_supplicant.conf", CardNetwork.WpaSupplicant(card)),
            ("authorized_keys", CardNetwork.AuthorizedKeys(card)),
            .. devices.SerialNames.Distinct().Select(name => ($"uses-{name}", "")),
        ];
        Faults = [.. card.Faults, .. Node.Faults];

        // Wi-Fi and SSH stay, so that the sysop can come and mend the fault.
        Files = files.Where(file => file.Text is not null && (Faults.Count == 0 || file.Name != "direwolf.conf"))
            .ToDictionary(file => file.Name, file => file.Text!);
    }

    public CardConfiguration Node { get; }

    /// <summary>What the card's services read, by name. A service starts only if its file is there.</summary>
    public IReadOnlyDictionary<string, string> Files { get; }

    public IReadOnlyList<string> Faults { get; }

    private static string HostName(string? call) =>
        string.Concat((call?.ToLowerInvariant() ?? "dxnode").Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '-'));
}
