using DxNode.Appliance.Config;
using DxNode.Appliance.Service;
using DxNode.Appliance.Telnet;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli;

/// <summary><c>dxnode offline</c>.</summary>
internal static class OfflineCommand
{
    public static void Run(Options options, TextWriter output)
    {
        StandIn standIn;
        try
        {
            var configuration = Configuration.Load(options.Config, options.Data);
            standIn = new StandIn(options.Data, configuration.Node.Call, configuration.Telnet);
        }
        catch (RefusalException) when (options.Config is { } path)
        {
            // A fault elsewhere in the file is a likely reason for the node to be down.
            var telnet = new TextFile(path, new TomlText(TextFile.Read(path).Text).Only("telnet"));
            standIn = new StandIn(options.Data, "This node", TomlFile.Read(telnet, TelnetSettings.ReadAll));
        }

        standIn.Run(output);
    }
}
