using System.Net;
using DxNode.Engine.Connections;

namespace DxNode.Appliance.Web.Http;

/// <summary>Counts what each address holds open. Loopback, where a proxy may be, is not exempt. Safe on any thread.</summary>
internal sealed class AddressTally
{
    private readonly Dictionary<IPAddress, int> counts = [];

    /// <returns>A place that is held until it is disposed of, or null if the address has so many already.</returns>
    public IDisposable? TryEnter(IPAddress address, int most)
    {
        var site = Peer.SiteOf(address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address);
        lock (counts)
        {
            if (counts.GetValueOrDefault(site) is var count && count >= most)
            {
                return null;
            }

            counts[site] = count + 1;
            return new Place(counts, site);
        }
    }

    private sealed class Place(Dictionary<IPAddress, int> counts, IPAddress site) : IDisposable
    {
        public void Dispose()
        {
            lock (counts)
            {
                if (--counts[site] == 0)
                {
                    counts.Remove(site);
                }
            }
        }
    }
}
