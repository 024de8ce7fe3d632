using DxNode.Appliance.Hosting;
using DxNode.Engine;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Safekeeping;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli;

/// <summary><c>dxnode check</c>: reads everything that a start would read, and lists every fault.</summary>
internal static class CheckCommand
{
    public static void Run(Options options, TextWriter output)
    {
        void Warn(string warning) => output.WriteLine($"warning: {warning}");

        var faults = FindFaults(options, output, Warn, out var configuration);
        faults.AddRange(Libraries.Check(configuration, Warn));
        faults.AddRange(FindDamage(options.Data, Warn));
        output.WriteLine(faults.Count == 0 ? "All is sound" : throw new RefusalException(string.Join('\n', faults)));
    }

    /// <summary>The faults in the files. What is sound is described on the output.</summary>
    /// <param name="loaded">Null if the configuration is faulty.</param>
    public static List<string> FindFaults(Options options, TextWriter output, Action<string> warn, out Configuration? loaded)
    {
        var faults = new List<string>();
        void Check(Func<string> read)
        {
            try
            {
                output.WriteLine(read());
            }
            catch (RefusalException fault)
            {
                faults.Add(fault.Message);
            }
        }

        Configuration? configuration = null;
        Check(() => Describe(configuration = Configuration.Load(options.Config, options.Data)));
        if (!Directory.Exists(options.Data))
        {
            output.WriteLine($"There is no data directory {options.Data} yet, so no tables or texts were read");
        }
        else if (Libraries.Trouble(Libraries.Sqlite) is null)
        {
            // Without SQLite there can be no node, and that is a fault of its own.
            using var daemon = Daemon.Unattached();
            var files = daemon.Files(configuration ?? Configuration.Load(null, options.Data), warn);
            var earlier = faults.Count;
            files.Select(file => file.Check).OfType<Func<string>>().ToList().ForEach(Check);

            // Each starts with its file's name.
            faults.Sort(earlier, faults.Count - earlier, StringComparer.Ordinal);
        }

        var network = configuration?.Node.Network ?? new();
        foreach (var partner in network.Partners.Concat(network.Bbses).Where(partner => partner.Connect is not null))
        {
            Check(() => $"{partner.Call} is called by {Way(partner, configuration!)}");
        }

        loaded = configuration;
        return faults;
    }

    public static List<string> FindDamage(string data, Action<string> warn) =>
        Directory.Exists(data) && Libraries.Trouble(Libraries.Sqlite) is null ? DataCheck.FindFaults(data, warn) : [];

    public static string Describe(Configuration configuration)
    {
        var (node, telnet, ports) = (configuration.Node, configuration.Telnet.Count, configuration.Radio.Ports.Count);
        return configuration.Path is null
            ? $"There is no configuration file, so the node would be {NodeSettings.NoCall} on this machine only"
            : $"{configuration.Path}: {node.Call}; telnet listeners {telnet}, radio ports {ports}, "
                + $"partners {node.Network.Partners.Count}, feeds {node.Network.Feeds.Count}"
                + (configuration.Web is { } web ? $", web page on {web.Listen}"
                    : telnet + ports == 0 ? ". No user can connect without a [[telnet]] or a [[port]]" : "");
    }

    private static string Way(Partner partner, Configuration configuration)
    {
        var directory = configuration.Node.DataDirectory;
        try
        {
            return partner.Connect switch
            {
                ScriptTarget { Name: var name } when ConnectScript.Load(directory, name) is var script =>
                    $"{partner.Connect}: {script.Target}, then {Plural.Of(script.Steps.Count, "line")} of chat",
                ProgramTarget { Path: var path } when path.Contains('/') && !File.Exists(Path.GetFullPath(path, directory)) =>
                    throw new RefusalException($"{path} does not exist"),
                var target => $"{target}",
            };
        }
        catch (RefusalException fault)
        {
            throw new RefusalException($"{fault.Message} (from connect in the [[link]] of {partner.Call})");
        }
    }
}
