using DxNode.Appliance.Config;
using DxNode.Appliance.Offline;
using DxNode.Appliance.Telnet;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli;

/// <summary><c>dxnode offline</c>.</summary>
internal static class OfflineCommand
{
    public static void Run(Options options, TextWriter output)
    {
        OfflineResponder responder;
        try
        {
            var configuration = Configuration.Load(options.Config, options.Data);
            responder = new OfflineResponder(options.Data, configuration.Node.Call, configuration.Telnet);
        }
        catch (RefusalException) when (options.Config is { } path)
        {
            // A fault elsewhere in the file is a likely reason for the node to be down.
            var telnet = new TextFile(path, new TomlText(TextFile.Read(path).Text).Only("telnet"));
            responder = new OfflineResponder(options.Data, "This node", TomlFile.Read(telnet, TelnetSettings.ReadAll));
        }

        responder.Run(output);
    }
}
