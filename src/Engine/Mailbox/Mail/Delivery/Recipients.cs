using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Mail.Rules;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Delivery;

/// <summary>Turns the addresses that someone gives into those that get a message.</summary>
internal sealed class Recipients(NodeSettings settings, EventLoop loop, IWorker background, Log log, MailTables tables)
{
    private const string Sysop = "SYSOP";
    private const int MostTyped = 20;

    private readonly DistributionLists lists = new(settings.DataDirectory);

    /// <summary>A call gets personal mail, whatever the writer asks for; any other address gets a bulletin.</summary>
    public static bool IsPerson(string address) => Callsign.IsStation(address);

    /// <summary>Mail for the node itself is for its sysop.</summary>
    public string Redirect(string address) => address == settings.Call ? settings.Sysop : address;

    /// <summary>Every message that a user writes, answers or copies has its recipients checked here, and only here.</summary>
    /// <exception cref="RefusalException">This user may not write to one of them.</exception>
    public async Task<IReadOnlyList<string>> CheckAsync(IOperator writer, IReadOnlyList<string> typed)
    {
        if (typed.Count > MostTyped)
        {
            throw new RefusalException($"Sorry, a message can have at most {MostTyped} addresses");
        }

        // A list named SYSOP reaches the sysops of other nodes, which is not what a user means by the word.
        var addresses = await ExpandAsync(
            [.. typed.Select(address => address == Sysop && writer.Privilege < Letter.SysopLevel ? settings.Sysop : address)]);
        return addresses.FirstOrDefault(address => !IsPerson(address) && !tables.Forward.Knows(address)) is { } unknown
            ? throw new RefusalException($"Sorry, {unknown} is neither a callsign nor a bulletin address of this node")
            : addresses;
    }

    /// <exception cref="RefusalException">A list is faulty, or they are none or too many.</exception>
    public async Task<IReadOnlyList<string>> ExpandAsync(IReadOnlyList<string> given)
    {
        var expanded = await background.RunAsync(() => lists.Expand(given, fault => loop.Post(() => log.Recurring(fault))));
        return expanded.Count switch
        {
            0 => throw new RefusalException("Sorry, that list is empty"),
            > DistributionLists.MostAddresses =>
                throw new RefusalException($"Sorry, a message can have at most {DistributionLists.MostAddresses} addresses"),
            _ => [.. expanded.Select(address => address == Sysop ? settings.Sysop : Redirect(address)).Distinct()],
        };
    }
}
