using System.Net;
using DxNode.Appliance.Hosting;
using DxNode.Appliance.Listening;
using DxNode.Appliance.Radio.Modems;
using DxNode.Appliance.Radio.Settings;
using DxNode.Appliance.Telnet;
using DxNode.Ax25.Frames;
using DxNode.Engine.Text;
using DxNode.Kiss.Lines;

namespace DxNode.Appliance.Cli;

/// <summary>
/// <c>dxnode listen</c>: hears spot broadcasts and serves them as a cluster. It is the one command for Windows too.
/// </summary>
internal static class ListenCommand
{
    public static readonly string[] Flags = ["--tnc", "--serial-baud", "--air-baud", "--from", "--telnet", "--data"];

    private static string ExampleDevice => OperatingSystem.IsWindows() ? "COM3" : "/dev/ttyUSB0";

    public static void Run(Options options, TextWriter output)
    {
        var settings = Read(options);
        Libraries.Demand(usesSerialDevices: settings.Tnc is SerialAddress);
        ListeningNode.Run(settings, output);
    }

    public static ListenSettings Read(Options options)
    {
        var serialBaud = Flag("--serial-baud", text => (int?)Baud(text, 300, 4_000_000)) ?? 9600;
        var tnc = Flag("--tnc", text => Line(text, serialBaud))
            ?? throw new UsageException($"listen needs --tnc, with a device such as {ExampleDevice} or tcp://127.0.0.1:8001.");

        // Not the node's directory, which a node on the same machine holds.
        return new ListenSettings(tnc, Path.GetFullPath(options.Value("--data") ?? Options.InHome("dxnode-listen")))
        {
            AirBaud = Flag("--air-baud", text => (int?)Baud(text, 50, 1_000_000)) ?? 1200,
            From = Flag<Address?>("--from", text => RadioValues.Station(text)),
            Telnet = Flag<IPEndPoint>("--telnet", text => TelnetSettings.ParseEndPoint(text, TelnetSettings.UsualPort)),
        };

        T? Flag<T>(string flag, Func<string, T> parse)
        {
            try
            {
                return options.Value(flag) is { } text ? parse(text) : default;
            }
            catch (RefusalException fault)
            {
                throw new UsageException($"{flag}: {fault.Message}.");
            }
        }
    }

    private static int Baud(string text, int least, int most) =>
        UserText.TryNumber(text, out var baud) && baud >= least && baud <= most
            ? baud
            : throw new RefusalException($"write a whole number from {least} to {most}");

    private static ILineAddress Line(string text, int baud)
    {
        if (text.StartsWith("tcp://", StringComparison.OrdinalIgnoreCase))
        {
            var (host, port) = RadioValues.HostAndPort(text[6..], "tcp://127.0.0.1:8001");
            return new ModemAddress(new TcpAddress(host, port));
        }

        var isDevice = OperatingSystem.IsWindows()
            ? text.Replace(@"\\.\", "").StartsWith("COM", StringComparison.OrdinalIgnoreCase)
            : text.Contains('/') && !text.Contains("://");
        return isDevice
            ? new SerialAddress(OperatingSystem.IsWindows() ? text.TrimEnd(':') : Path.GetFullPath(text), baud)
            : throw new RefusalException($"write a device such as {ExampleDevice}, or tcp://127.0.0.1:8001");
    }
}
