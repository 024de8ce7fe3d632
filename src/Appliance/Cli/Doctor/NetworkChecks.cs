using System.Net;
using System.Net.Sockets;
using DxNode.Appliance.Offline;
using DxNode.Appliance.Radio.Settings;
using DxNode.Appliance.Sockets;
using DxNode.Appliance.Telnet;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli.Doctor;

/// <summary>The ports that the node listens on, and its partners and feeds.</summary>
internal sealed class NetworkChecks(Configuration configuration, RunningNode? node, Findings findings)
{
    private const string CallRemedy = "check connect in its table, this machine's network, and that the other end is up";
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    /// <summary>Connects and hangs up without a byte.</summary>
    /// <returns>Why that failed, or null.</returns>
    public static string? TryReach(string host, int port)
    {
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.ConnectAsync(host, port).WaitAsync(Patience).GetAwaiter().GetResult();
            return null;
        }
        catch (Exception fault) when (fault is SocketException or TimeoutException)
        {
            return SocketFault.OfLookUp(fault, host)
                ?? (fault is SocketException ? fault.Message : $"No answer within {Patience.TotalSeconds} s");
        }
    }

    public void Run()
    {
        using (var turn = new TelnetPortLock(configuration.Node.DataDirectory))
        {
            var hasStandIn = node is null && turn.IsTaken;
            foreach (var listener in configuration.Telnet.Where(listener => !listener.IsOptional))
            {
                CheckListener("Telnet", listener.Listen, node is not null || hasStandIn);
            }
        }

        if (configuration.Web is { } web)
        {
            CheckListener("The web page", web.Listen, node is not null);
        }

        foreach (var device in node is null ? configuration.Radio.Ports.Select(port => port.Device).OfType<AxUdpDevice>() : [])
        {
            CheckFree("AXUDP", device.Listen, () =>
            {
                using var socket = new Socket(device.Listen.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
                socket.Bind(device.Listen);
            });
        }

        if (node is not null)
        {
            CheckLinks(node.Ask("links"));
            return;
        }

        var network = configuration.Node.Network;
        foreach (var (name, target) in network.Partners.Concat(network.Bbses).Select(partner => (partner.Call, partner.Connect))
            .Concat(network.Feeds.Select(feed => (feed.Name, (DialTarget?)feed.Connect))))
        {
            CheckTarget(name, target);
        }
    }

    private void CheckListener(string subject, IPEndPoint place, bool isOurs)
    {
        if (!isOurs || place.Port == 0)
        {
            CheckFree(subject, place, () => TelnetSocket.Bind(place, []).Dispose());
            return;
        }

        var address = place.Address.Equals(IPAddress.Any) ? IPAddress.Loopback
            : place.Address.Equals(IPAddress.IPv6Any) ? IPAddress.IPv6Loopback
            : place.Address;
        if (TryReach($"{address}", place.Port) is { } trouble)
        {
            findings.Fault(
                $"{subject} does not answer on {place}: {trouble}",
                "if you have changed it, apply that with dxnode console -c load/all; otherwise restart the node");
        }
        else
        {
            findings.Sound(
                $"{subject} answers on {place}{(IPAddress.IsLoopback(place.Address) ? ", for this machine only" : "")}");
        }
    }

    private void CheckFree(string subject, IPEndPoint place, Action bind)
    {
        try
        {
            bind();
            findings.Sound($"{subject} can listen on {place}");
        }
        catch (SocketException fault) when (fault.SocketErrorCode == SocketError.AccessDenied)
        {
            findings.Note($"{subject} needs a privilege for {place}", "The service has it; by hand, choose a port above 1023.");
        }
        catch (SocketException fault)
        {
            findings.Fault(
                $"{subject} cannot listen on {place}: {fault.Message}",
                fault.SocketErrorCode == SocketError.AddressAlreadyInUse
                    ? $"stop the program that sudo ss -lntup 'sport = {place.Port}' names, or choose another port"
                    : "write an address that ip address lists");
        }
    }

    /// <param name="report">The reply to <c>links</c>.</param>
    internal void CheckLinks(IReadOnlyList<string> report)
    {
        foreach (var row in report.Skip(2))
        {
            var (name, rest) = UserText.FirstWord(row);
            var (kind, state) = UserText.FirstWord(rest);
            var subject = $"{(kind == "FEED" ? "Feed" : "Link")} {name}";

            // A remark on a link that has had its row.
            if (kind == "is")
            {
                if (state.StartsWith("behind ", StringComparison.Ordinal))
                {
                    findings.Note($"{subject} is {state}", "See \"When a link is behind\" in hilltop.md.");
                }

                continue;
            }

            if (kind == "FEED"
                ? state.StartsWith("up ", StringComparison.Ordinal)
                : !state.StartsWith("down:", StringComparison.Ordinal))
            {
                findings.Sound($"{subject} is up");
                continue;
            }

            var finding = $"{subject} is down: {state.Replace("down: ", "")}";
            if (state.Contains("last time", StringComparison.Ordinal))
            {
                findings.Fault(finding, $"{CallRemedy} and knows this node; then dxnode console -c 'connect {name}'");
            }
            else
            {
                findings.Note(finding, state.Contains("waiting for it", StringComparison.Ordinal)
                    ? "If it should have called, check from or password in its table, and the log."
                    : $"dxnode console -c 'connect {name}' calls it now.");
            }
        }
    }

    private void CheckTarget(string name, DialTarget? target)
    {
        if (target is not TelnetTarget(var host, var port))
        {
            findings.Note(
                $"{name} is not tried, since {(target is null ? "it is the one that calls" : $"{target} could transmit")}",
                "Run the doctor again once the node is running.");
        }
        else if (TryReach(host, port) is { } trouble)
        {
            findings.Fault($"{name} does not answer at {target}: {trouble}", CallRemedy);
        }
        else
        {
            findings.Sound($"{name} answers at {target}");
        }
    }
}
