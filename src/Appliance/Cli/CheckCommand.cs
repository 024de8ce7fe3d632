using DxNode.Engine;
using DxNode.Engine.Bands;
using DxNode.Engine.Geography;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli;

/// <summary><c>dxnode check</c>: reads everything that a start would read, and lists every fault.</summary>
internal static class CheckCommand
{
    public static void Run(Options options, TextWriter output)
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
        Check(() => (configuration = Configuration.Load(options.Config, options.Data)).Path is { } path
            ? $"{path} is sound"
            : $"There is no configuration file, so the node would be {NodeSettings.NoCall} on this machine only");
        if (Directory.Exists(options.Data))
        {
            Check(() => BandTable.Load(options.Data).Summary);
            Check(() => CountryFiles.Load(options.Data).Summary);
            Check(() => HopTable.Load(options.Data).Summary);
        }

        foreach (var partner in configuration?.Node.Network.Partners.Where(partner => partner.Connect is not null) ?? [])
        {
            Check(() => $"{partner.Call} is called by {Way(partner.Connect!, configuration!)}");
        }

        if (faults.Count > 0)
        {
            throw new RefusalException(string.Join('\n', faults));
        }
    }

    private static string Way(DialTarget target, Configuration configuration)
    {
        if (target is not ScriptTarget { Name: var name })
        {
            return target.ToString();
        }

        var script = ConnectScript.Load(configuration.Node.DataDirectory, name);
        return $"{target}: {script.Target}, then {script.Steps.Count} lines of chat";
    }
}
