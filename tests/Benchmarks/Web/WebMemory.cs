using System.Net;
using DxNode.Benchmarks.Load;
using DxNode.EndToEnd.Tests;
using DxNode.EndToEnd.Tests.Web;

namespace DxNode.Benchmarks.Web;

/// <summary>The native binary's private memory without a page, with one, and with all the viewers that it takes.</summary>
internal static class WebMemory
{
    private const int Viewers = 200;
    private const int Spots = 3000;

    public static async Task RunAsync()
    {
        using var plain = await new NodeProcess(WebNode.Partner).StartAsync();
        using var web = await WebNode.StartAsync($"{WebNode.Partner}\n[limits]\nsessions_per_address = {Viewers}");
        Console.WriteLine($"Idle: {plain.Process.PrivateMiB:0.0} MiB without [web], {web.Node.Process.PrivateMiB:0.0} with");

        // The worst case: none of them reads.
        var viewers = new List<TelnetUser>();
        while (viewers.Count < Viewers)
        {
            viewers.Add(await TelnetUser.ConnectAsync(IPEndPoint.Parse(web.Page.Authority)));
            await viewers[^1].SendAsync("GET /api/events HTTP/1.0\r\n\r\n");
            await viewers[^1].ReadUntilAsync("event: ready");
        }

        Console.WriteLine($"With {Viewers} viewers: {web.Node.Process.PrivateMiB:0.0} MiB");
        using var partner = await web.FloodAsync(Spots);
        Console.WriteLine($"After {Spots} spots that none has read: {web.Node.Process.PrivateMiB:0.0} MiB");
        viewers.ForEach(viewer => viewer.Dispose());
    }
}
